"""What a run that stops leaves behind: its reason, and no result that looks current."""

import json
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from ..data.errors import InputError, SolveError
from ..data.files import replacing
from . import layout
from .lock import locked_log

BAD_INPUT, NO_SOLUTION = 2, 3


def exit_status(error: InputError | SolveError) -> int:
    return BAD_INPUT if isinstance(error, InputError) else NO_SOLUTION


def record_failure(out: Path, error: InputError | SolveError) -> None:
    """Print the error, and leave it for `ddplink run`: Snakemake's own status is always 1."""
    print(error, file=sys.stderr, flush=True)
    with replacing(out / layout.FAILURE) as temporary:
        temporary.write_text(json.dumps([exit_status(error), str(error)]), encoding="utf-8")


def take_failure(out: Path) -> tuple[int, str] | None:
    """The recorded exit status and message, if any. The record is removed."""
    path = out / layout.FAILURE
    if not path.is_file():
        return None
    status, message = json.loads(path.read_text(encoding="utf-8"))
    path.unlink()
    return status, message


def withdraw(out: Path, names: Sequence[str] = layout.PUBLISHED) -> None:
    """Rename an earlier run's published files, which are kept until new ones replace them."""
    for name in names:
        with suppress(FileNotFoundError):
            (out / name).replace(out / (name + layout.OUTDATED_SUFFIX))


def mark_outdated(out: Path) -> None:
    """Withdraw for a run that cannot start, unless the files are not ours, or another run's."""
    if (out / layout.LOG).is_file():
        with suppress(InputError):
            refuse_a_sweep(out)
            with locked_log(out):
                withdraw(out)


def remove_outdated(out: Path, names: Sequence[str] = layout.PUBLISHED) -> None:
    for name in names:
        (out / (name + layout.OUTDATED_SUFFIX)).unlink(missing_ok=True)


def refuse_a_sweep(out: Path) -> None:
    if (out / layout.SWEEP).is_dir():
        raise InputError(f"{out}: holds the results of a sweep. Give the run another --out.")
