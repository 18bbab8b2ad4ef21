"""Runs Snakemake in an output folder, with only the jobs' progress lines on show."""

import json
import re
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

from ...data.errors import InputError, unknown
from ...data.files import require_space
from .. import SNAKEFILE
from ..outputs import layout, status
from ..outputs.status import Failure

if TYPE_CHECKING:
    from ..config.schema import Config

PROFILES = Path(__file__).parents[1] / "profiles"
_RAISED = re.compile(
    r"^(?!RuleException|CalledProcessError)[\w.]+(?:Error|Exception)\b.*(?:(?<=:)\n.*)?",
    re.MULTILINE,
)
"""An error in Snakemake's log, other than those that only say that a job failed."""


@dataclass(frozen=True)
class Executor:
    """Where jobs run: on this machine's `cores`, or as a Snakemake `profile` says."""

    cores: int | None = None
    profile: str | None = None

    def flags(self) -> list[str]:
        """Return the flags that tell Snakemake so."""
        if self.profile is None:
            return ["--cores", str(self.cores or "all")]
        cores = ["--cores", str(self.cores)] if self.cores else []
        return ["--profile", str(_profile_folder(self.profile)), *cores]


@dataclass(frozen=True)
class Launcher:
    """An output folder that this process holds, in which it can run Snakemake."""

    out: Path
    executor: Executor
    log: IO[bytes]

    def launch(self, snakefile: Path, config: Mapping[str, Any], *arguments: str) -> Failure | None:
        """Run a Snakefile, and return why it stopped if it did not finish.

        `config` reaches the Snakefile through a file, which a cluster's nodes can see too.
        """
        settings = self.out / layout.SETTINGS
        command = [sys.executable, "-P", "-m", "snakemake", "--snakefile", str(snakefile)]
        command += ["--configfile", str(settings), *self.executor.flags()]
        command += [] if sys.platform == "win32" else ["--nolock"]
        # These triggers hold whatever a profile says.
        command += ["--rerun-triggers", "mtime", "params", "input", "code"]
        command += ["--rerun-incomplete", "--scheduler", "greedy", *arguments]
        (self.out / layout.FAILURE).unlink(missing_ok=True)
        settings.write_text(json.dumps(config), encoding="utf-8")
        start = len(self.logged())
        if subprocess.run(command, cwd=self.out, stderr=self.log, check=False).returncode == 0:
            return None
        failure = Failure.read(self.out)
        if failure is None or failure.status != status.NO_SOLUTION:
            require_space(self.out)
        return failure or self._crash(self.logged()[start:])

    def logged(self) -> str:
        """Return all that Snakemake has written to the log."""
        self.log.seek(0)
        return self.log.read().decode(errors="replace")

    def _crash(self, said: str) -> Failure:
        """Describe a failure that no job recorded, as when one is killed, or Snakemake fails."""
        if re.search("No rule to produce|Target rules may not contain wildcards", said):
            return Failure(status.BAD_INPUT, "There is no such target. docs/running.md lists them.")
        job = re.search(r"Error in rule (\w+)", said)
        causes = [text for text in _RAISED.findall(said) if "At least one job" not in text]
        what = f"The job {job[1]} was killed or crashed" if job else "Snakemake stopped"
        detail = f": {' '.join(causes[0].split())[:300]}" if causes else "."
        return Failure(status.CRASHED, f"{what}{detail}\nThe log is {self.out / layout.LOG}")


@contextmanager
def holding(out: Path, executor: Executor) -> Iterator[Launcher]:
    """Lock an output folder and start its log afresh."""
    if executor.profile is not None:
        _refuse_what_a_shell_reads(out)
    executor.flags()  # an unknown profile is refused before anything is written
    with status.locked_log(out) as log:
        log.truncate(0)
        try:
            require_space(out)
        except OSError:
            status.withdraw(out, layout.PUBLISHED + layout.PUBLISHED_BY_SWEEP)
            raise
        yield Launcher(out, executor, log)


def run_pipeline(config: "Config", executor: Executor, targets: Sequence[str]) -> int:
    """Run the pipeline, and return the exit status.

    If one of several policies has no solution, the pipeline goes on without that policy, and what
    it publishes says that the policy is missing.
    """
    from ..pipeline import MISSING

    out, settings = config.run.out, config.model_dump(mode="json")
    policies = len(config.run.scenarios) - 1
    missing: dict[str, Any] = {}
    with holding(out, executor) as launcher:
        for marker in out.glob(".cache/*.rounds"):  # left by a run that was killed
            marker.unlink()
        while failure := launcher.launch(SNAKEFILE, settings | {MISSING: missing}, "--", *targets):
            print(failure.message, file=sys.stderr)
            if failure.scenario is None:
                return failure.status
            status.withdraw(out, layout.results_of(failure.scenario))
            missing[failure.scenario] = asdict(failure)
            if len(missing) == policies or any(Path(one).parts[0] in missing for one in targets):
                return failure.status
            print(f"Going on without {failure.scenario}", flush=True)
        if not missing and "Nothing to be done" in launcher.logged():
            print("Nothing to do: all that was asked for is up to date.")
    if missing:
        print(f"Missing from the results: {', '.join(missing)}", file=sys.stderr)
    # After other targets, a report in the folder may be an earlier run's.
    has_report = not targets or bool({"all", "report", *layout.PUBLISHED} & set(targets))
    print(status.closing_lines(out) if has_report else f"Results: {out}")
    return status.NO_SOLUTION if missing else 0


def _refuse_what_a_shell_reads(out: Path) -> None:
    """Refuse a path that cluster plugins would break, as they put it in a shell's quotes."""
    if found := re.search(r"""[$`"'\\%!\n]""", out.as_posix()):
        raise InputError(f"{out}: with --profile, its path cannot have the character {found[0]}")


def _profile_folder(name: str) -> Path:
    """Find a profile: a folder of the user's, or else a shipped one."""
    shipped = {path.name: path for path in PROFILES.iterdir()}
    if any(Path(name).glob("*.yaml")):
        return Path(name).resolve()
    if name not in shipped:
        reason = unknown("profile", name, shipped)
        raise InputError(f"--profile: {reason} Or name a folder that holds a config.yaml.")
    if find_spec(f"snakemake_executor_plugin_{name}") is None:
        raise InputError(f"--profile {name}: first pip install snakemake-executor-plugin-{name}.")
    return shipped[name]
