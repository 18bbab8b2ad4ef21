"""Runs a planned sweep through Snakemake, shows its progress, and publishes it."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..cli.launch import Executor, holding
from ..outputs import layout, status
from . import SNAKEFILE
from .plan import CENTRAL, Member, Plan
from .publishing import finish
from .records import CONVERGED, RECORDS, Record, read_record, start_file

_SECONDS = 0.5


def run_sweep(plan: Plan, executor: Executor) -> int:
    """Run the members that are not finished yet, publish the sweep, and return the exit status.

    No rule publishes, since the report is written even if a member's job has crashed.
    """
    out = plan.base.run.out
    with holding(out, executor) as launcher:
        status.withdraw(out, layout.PUBLISHED_BY_SWEEP)
        _clear_earlier_sweeps(out, plan.members[0].key)
        with _showing_progress(plan):
            failure = launcher.launch(SNAKEFILE, plan.to_json(), "--keep-going")
        if status.Failure.read(out) is None and finish(plan, out):
            print(f"Report: {out / layout.REPORT}")
            return 0
    assert failure is not None
    print(failure.message, file=sys.stderr)
    return failure.status


def _clear_earlier_sweeps(out: Path, central: str) -> None:
    """Remove old logs and other central members. Records are small, and may serve again."""
    cache = out / layout.SWEEP
    for path in {*cache.glob("*.pickle"), *cache.glob("*.log")} - {out / start_file(central)}:
        path.unlink(missing_ok=True)


@contextmanager
def _showing_progress(plan: Plan) -> Iterator[None]:
    """Print a line as each member's record appears, which works the same on a cluster."""
    out, total = plan.base.run.out, len(plan.members) - 1
    waiting = _waiting(out, plan.members)
    left = sum(member.name != CENTRAL for member in waiting)
    kept = f", {total - left} of them kept from an earlier run" if left < total else ""
    print(f"Sweeping {total} members{kept}.", flush=True)
    ended = threading.Event()

    def show() -> None:
        nonlocal waiting
        while waiting:
            is_last = ended.wait(_SECONDS)
            still = _waiting(out, waiting)
            keys = {member.key for member in still}
            done = [member for member in waiting if member.key not in keys]
            for position, member in enumerate(done, 1):
                if record := read_record(out, member.key):
                    print(_line(member, record, total, len(waiting) - position), flush=True)
            waiting = [] if is_last else still

    watcher = threading.Thread(target=show)
    watcher.start()
    try:
        yield
    finally:
        ended.set()
        watcher.join()


def _waiting(out: Path, members: list[Member]) -> list[Member]:
    present = set()
    with suppress(OSError):
        present = set(os.listdir(out / RECORDS))  # noqa: PTH208
    return [member for member in members if f"{member.key}.json" not in present]


def _line(member: Member, record: Record, total: int, left: int) -> str:
    name = "central member" if member.name == CENTRAL else f"member {member.name} of {total}"
    rounds = ", ".join(f"{scenario} in {one.rounds}" for scenario, one in record.results.items())
    status = f"{CONVERGED}, {rounds} rounds" if rounds else record.status
    return f"{name}: {status} ({left} to go)"
