"""A sweep's output folder. A member's files are named by a key: a hash of all that it rests on."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from ...data.errors import InputError
from .. import layout, outcome
from ..lock import locked_log

DEFAULT = "results-sweep"
MEMBERS, SERIES = "members.csv", "series.csv"
PUBLISHED = (layout.REPORT, MEMBERS, SERIES, layout.MANIFEST)

_CACHE = layout.SWEEP
RECORDS = f"{_CACHE}/members"
CHECKED = f"{_CACHE}/checked"
_OF_A_RUN = (layout.CHECKED, layout.IAMC, layout.IAMC + layout.OUTDATED_SUFFIX, layout.REFERENCE)


def record(key: str) -> str:
    """A member's results, or why it has none."""
    return f"{RECORDS}/{key}.json"


def start(key: str) -> str:
    """What the other members take from the central one."""
    return f"{_CACHE}/{key}.pickle"


def crash(key: str) -> str:
    """Made when a member's process starts, and removed if it ends well."""
    return f"{_CACHE}/{key}.log"


def own_model(key: str) -> str:
    """Where a user's command works. It is kept, with the log, only if the member fails."""
    return f"{_CACHE}/{key}"


def refuse_a_run(out: Path) -> None:
    if any((out / name).exists() for name in _OF_A_RUN):
        raise InputError(f"{out}: holds the results of ddplink run. Give the sweep another --out.")


def mark_outdated(out: Path) -> None:
    """Withdraw an earlier sweep's files, unless they are not ours, or one is running."""
    if (out / _CACHE).is_dir():
        with suppress(InputError):
            refuse_a_run(out)
            with locked_log(out):
                outcome.withdraw(out, PUBLISHED)


def begin(out: Path, central: str) -> None:
    """Under the folder's lock. Other sweeps' records are small, and may serve again."""
    outcome.withdraw(out, PUBLISHED)
    cache = out / _CACHE
    _remove(path for path in cache.glob("*.pickle") if path != out / start(central))
    _remove(cache.glob("*.log"))


def _remove(paths: Iterable[Path]) -> None:
    for path in list(paths):
        path.unlink(missing_ok=True)
