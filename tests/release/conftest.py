"""Two promises to the users of each release, held for ever.

1. Whatever the release's README and docs teach keeps working: `test_python.py`, `test_commands.py`
   and `test_published.py`.
2. Whatever its users stored opens whole and means the same: the other files.

Results may change from release to release, so no test here expects a release's own results. The
tests use only names that a release taught. If one fails, mend the product and leave the test.

To add a release, put its commit in `COMMITS`, run `record.py` at that commit, and add tests of the
names that it is the first to teach. Never edit what `stored/` already holds.
"""

import io
import runpy
import subprocess
import sys
import tarfile
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path

import pytest

COMMITS = {"0.1.0": "f2c2d42a97e3759dd481f145b3411c77df29edfd"}
FROM_GIT = ("data/china", "tests/small", "top_down", "workflow")
HERE = Path(__file__).parent


@pytest.fixture(scope="session", params=COMMITS)
def version(request):
    return request.param


@pytest.fixture(scope="session")
def stored(version):
    """The folder of what `record.py` kept of the release."""
    return HERE / "stored" / version


@pytest.fixture(scope="session")
def released(version, tmp_path_factory):
    """A folder with the release's tables, scenarios, model files and examples."""
    command = ["git", "archive", COMMITS[version], *FROM_GIT]
    try:
        archive = subprocess.run(command, cwd=HERE.parents[1], capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        pytest.skip(f"needs git, and a clone that has the commit of release {version}")
    folder = tmp_path_factory.mktemp("release")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    return folder


@pytest.fixture(scope="session")
def small(released):
    """The release's data folder of five technologies. Wind replaces coal at 200 yuan a tonne."""
    return released / "tests/small"


@pytest.fixture(scope="session")
def written(stored, tmp_path_factory):
    """A folder with what the release wrote: `run`, `sweep` and `workbooks`. Change only copies."""
    folder = tmp_path_factory.mktemp("written")
    with tarfile.open(stored / "outputs.tar.xz") as files:
        files.extractall(folder, filter="data")
    return folder


@dataclass
class Finished:
    status: int
    said: str


@pytest.fixture(scope="session")
def python_m():
    """A function that runs `python -m MODULE ARGUMENTS`, in this process to save the imports."""

    def run(module, *arguments):
        said, status = io.StringIO(), 0
        with pytest.MonkeyPatch.context() as patch, redirect_stdout(said), redirect_stderr(said):
            patch.setattr(sys, "argv", [module, *map(str, arguments)])
            if not hasattr(sys.modules.get(module), "__path__"):
                patch.delitem(sys.modules, module, raising=False)  # or runpy warns
            try:
                runpy.run_module(module, run_name="__main__")
            except SystemExit as stop:
                status = stop.code or 0
        return Finished(status, said.getvalue())

    return run


@pytest.fixture(scope="session")
def ddplink(python_m):
    """A function that runs the `ddplink` command, checks its status and returns what it printed."""

    def run(*arguments, status=0):
        finished = python_m("ddplink.workflow", *arguments)
        assert finished.status == status, finished.said
        return finished.said

    return run


@pytest.fixture
def risk_curves(tmp_path):
    """The file of risk curves that docs/health.md shows."""
    path = tmp_path / "mrbrt.csv"
    path.write_text(
        "estimate,concentration,COPD_ALL,IHD_25,IHD_60\n"
        "LOW,0,1,1,1\nMEAN,0,1,1,1\nUP,0,1,1,1\n"
        "LOW,60,1.3,1.6,1.15\nMEAN,60,1.4,2.0,1.3\nUP,60,1.9,2.6,1.5\n"
    )
    return path
