"""The state of an output folder: who holds it, why a run stopped, and which files are outdated.

A run that stops leaves its reason, and no earlier result that looks current.
"""

import json
import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import IO, Any

from ...data.errors import InputError, SolveError
from ...data.files import NO_SPACE, replacing
from . import layout

CRASHED, BAD_INPUT, NO_SOLUTION = 1, 2, 3
"""The exit statuses of `ddplink`."""
_STANDARD_ERROR = 2


class BusyError(InputError):
    """Another run is writing to the folder."""


def locked_log(out: Path) -> IO[bytes]:
    """Open the folder's log and lock it, so that only one run at a time writes to the folder.

    Snakemake's own lock is a file, which a killed run leaves behind to block the next. This is the
    system's lock. Every job of `ddplink run` has the log open, so the lock lasts while any lives.
    """
    try:
        (out / layout.LOG).parent.mkdir(parents=True, exist_ok=True)
        log = (out / layout.LOG).open("a+b")
    except OSError as error:
        if error.errno in NO_SPACE:
            raise
        raise InputError(f"{out}: cannot be the output folder: {error.strerror}.") from None
    if sys.platform != "win32" and not _is_inherited(log):
        import fcntl

        try:
            fcntl.flock(log, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            log.close()
            raise BusyError(f"{out}: another run is writing to this folder.") from None
        except OSError:  # some clusters' file systems have no locks
            print(f"{out}: cannot be locked. Start no other run into it.", file=sys.stderr)
    return log


def _is_inherited(log: IO[bytes]) -> bool:
    with suppress(OSError):
        return os.path.sameopenfile(log.fileno(), _STANDARD_ERROR)
    return False


@dataclass(frozen=True)
class Failure:
    """Why a run stopped. A job leaves it for `ddplink`, as Snakemake's own status is always 1."""

    status: int
    message: str
    scenario: str | None = None
    """The scenario that has no solution, if the others may still have one."""
    gaps: list[dict[str, Any]] = field(default_factory=list)
    """That scenario's rows of convergence.csv."""

    @classmethod
    def of(cls, error: Exception, log: Path | None = None) -> "Failure":
        """Describe an error in a few words. `log` is where a crash's traceback is kept."""
        if isinstance(error, InputError | SolveError):
            return cls(BAD_INPUT if isinstance(error, InputError) else NO_SOLUTION, str(error))
        if isinstance(error, OSError) and error.errno in NO_SPACE:
            place = f" to {error.filename}" if error.filename else ""
            return cls(CRASHED, f"Cannot write{place}: {error.strerror}. Make room and run again.")
        cause = f"{type(error).__name__}: {error}".splitlines()[0][:300]
        return cls(CRASHED, f"ddplink crashed: {cause}" + (f"\nThe log is {log}" if log else ""))

    def record(self, out: Path) -> None:
        """Print the message, and leave the failure in the folder if there is room for it."""
        with suppress(OSError), replacing(out / layout.FAILURE) as temporary:
            temporary.write_text(json.dumps(asdict(self)), encoding="utf-8")
        with suppress(OSError):
            print(self.message, file=sys.stderr, flush=True)

    @classmethod
    def read(cls, out: Path) -> "Failure | None":
        """Return the failure that was recorded in a folder, if any."""
        path = out / layout.FAILURE
        return cls(**json.loads(path.read_bytes())) if path.is_file() else None


def closing_lines(out: Path) -> str:
    """Return what a run ends by saying: the headline and the report's path, if there is one."""
    if not (out / layout.REPORT).is_file():
        return f"Results: {out}"
    headline = out / layout.HEADLINE
    lines = headline.read_text(encoding="utf-8") if headline.is_file() else ""
    return f"{lines}Report: {out / layout.REPORT}"


def withdraw(out: Path, names: Iterable[str] = layout.PUBLISHED) -> None:
    """Mark an earlier run's files as outdated. They are kept until new ones replace them."""
    for name in names:
        with suppress(FileNotFoundError):
            (out / name).replace(out / (name + layout.OUTDATED_SUFFIX))


def withdraw_if_idle(out: Path, *, is_sweep: bool = False) -> None:
    """Withdraw the published files for a run or a sweep that cannot start.

    Nothing is touched in a folder that is not ddplink's, is of the other kind, or is in use.
    """
    if (out / layout.LOG).is_file():
        with suppress(InputError, OSError):
            require_kind(out, is_sweep=is_sweep)
            with locked_log(out):
                withdraw(out, layout.PUBLISHED_BY_SWEEP if is_sweep else layout.PUBLISHED)


def remove_outdated(out: Path, names: Iterable[str] = layout.PUBLISHED) -> None:
    """Remove the outdated files that new ones have replaced."""
    for name in names:
        (out / (name + layout.OUTDATED_SUFFIX)).unlink(missing_ok=True)


def require_kind(out: Path, *, is_sweep: bool) -> None:
    """Refuse to put a run into a sweep's folder, or a sweep into a run's."""
    of_a_run = (layout.CHECKED, layout.IAMC, layout.IAMC + layout.OUTDATED_SUFFIX, layout.REFERENCE)
    if is_sweep and any((out / name).exists() for name in of_a_run):
        raise InputError(f"{out}: holds the results of ddplink run. Give the sweep another --out.")
    if not is_sweep and (out / layout.SWEEP).is_dir():
        raise InputError(f"{out}: holds the results of a sweep. Give the run another --out.")
