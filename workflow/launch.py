"""Runs a Snakefile in an output folder, with only its jobs' progress lines on show."""

import json
import re
import subprocess
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from ..data.errors import InputError, unknown
from . import layout, outcome
from .lock import locked_log

PROFILES = Path(__file__).parent / "profiles"


@dataclass(frozen=True)
class Executor:
    """Where jobs run: on this machine's `cores`, or as a Snakemake `profile` says."""

    cores: int | None = None
    profile: str | None = None

    def flags(self) -> list[str]:
        if self.profile is None:
            return ["--cores", str(self.cores or "all")]
        cores = ["--cores", str(self.cores)] if self.cores else []
        return ["--profile", str(_profile_folder(self.profile)), *cores]


def launch(
    snakefile: Path,
    config: Mapping[str, Any],
    out: Path,
    executor: Executor,
    targets: Sequence[str] = (),
    flags: Sequence[str] = (),
) -> int:
    """The exit status. `config` reaches the Snakefile through a file that a cluster can see."""
    if executor.profile is not None:
        _refuse_what_a_shell_reads(out)
    command = [sys.executable, "-P", "-m", "snakemake", "--snakefile", str(snakefile)]
    command += ["--configfile", str(out / layout.SETTINGS), *executor.flags(), *flags]
    command += [] if sys.platform == "win32" else ["--nolock"]
    command += ["--rerun-triggers", "mtime", "params", "input", "code"]  # whatever a profile says
    command += ["--rerun-incomplete", "--scheduler", "greedy", "--", *targets]
    with locked_log(out) as log:
        log.truncate(0)
        outcome.take_failure(out)
        (out / layout.SETTINGS).write_text(json.dumps(config), encoding="utf-8")
        status = subprocess.run(command, cwd=out, stderr=log, check=False).returncode
        log.seek(0)
        said = log.read().decode(errors="replace")
        failure = outcome.take_failure(out)
    if status == 0:
        print("Nothing to do." if "Nothing to be done" in said else "Done.", f"Results: {out}")
        return 0
    if "MissingRuleException" in said:
        raise InputError(f"{' '.join(targets)}: no such target. See docs/running.md.")
    status, message = failure or (1, said)
    print(message, file=sys.stderr)
    return status


def _refuse_what_a_shell_reads(out: Path) -> None:
    """Snakemake's cluster plugins put the folder's path in a shell's double quotes."""
    if found := re.search(r"""[$`"'\\%!\n]""", out.as_posix()):
        raise InputError(f"{out}: with --profile, its path cannot have the character {found[0]}")


def _profile_folder(name: str) -> Path:
    """A folder of the user's, or else a shipped profile."""
    shipped = {path.name: path for path in PROFILES.iterdir()}
    if any(Path(name).glob("*.yaml")):
        return Path(name).resolve()
    if name not in shipped:
        reason = unknown("profile", name, shipped)
        raise InputError(f"--profile: {reason} Or name a folder that holds a config.yaml.")
    if find_spec(f"snakemake_executor_plugin_{name}") is None:
        raise InputError(f"--profile {name}: first pip install snakemake-executor-plugin-{name}.")
    return shipped[name]
