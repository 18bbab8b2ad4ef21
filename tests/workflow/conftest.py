import json
import shutil
from dataclasses import dataclass
from pathlib import Path

import pytest

from ddplink.workflow.cli import main
from ddplink.workflow.results import read_before_health, with_health


@pytest.fixture(scope="module")
def results(finished_run):
    manifest = json.loads((finished_run / "manifest.json").read_text(encoding="utf-8"))
    return with_health(read_before_health(finished_run, manifest), finished_run, manifest)


@pytest.fixture(scope="session")
def lean_flags(small_data):
    """The small system, with no macro model and neither model alone."""
    return ["--data", str(small_data), "--set", "run.macro=[]", "--set", "run.alone=false"]


@pytest.fixture(scope="session")
def lean_run(shared_run, lean_flags):
    return shared_run("lean", "run", *lean_flags)


@dataclass
class Workspace:
    """An output folder to run into again."""

    out: Path
    flags: list

    def run(self, *arguments, command=main):
        """The exit status, and the results that were written."""
        before = self._times()
        status = command(["run", "--out", str(self.out), *self.flags, *map(str, arguments)])
        return status, {name for name, time in self._times().items() if before.get(name) != time}

    def _times(self):
        files = (path for path in self.out.rglob("*.*") if path.is_file())
        named = {path.relative_to(self.out).as_posix(): path.stat().st_mtime_ns for path in files}
        return {name: time for name, time in named.items() if not name.startswith(".")}


@pytest.fixture
def workspace(tmp_path):
    """In a folder whose name a shell would trip over, empty or with a copy of a finished run."""

    def make(flags=(), copied=None):
        out = tmp_path / "结果 (2) $(touch x); it's"
        return Workspace(shutil.copytree(copied, out) if copied else out, list(flags))

    return make


@pytest.fixture
def lean(workspace, lean_flags, lean_run):
    return workspace(lean_flags, lean_run)
