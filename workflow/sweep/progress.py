"""Progress, read from the members' records, so that it is the same on a cluster."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from . import folder
from .plan import CENTRAL, Member, Plan
from .records import CONVERGED, Record, read_record

_SECONDS = 0.5


@contextmanager
def showing_progress(plan: Plan) -> Iterator[None]:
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
        present = set(os.listdir(out / folder.RECORDS))  # noqa: PTH208
    return [member for member in members if f"{member.key}.json" not in present]


def _line(member: Member, record: Record, total: int, left: int) -> str:
    name = "central member" if member.name == CENTRAL else f"member {member.name} of {total}"
    rounds = ", ".join(f"{scenario} in {one.rounds}" for scenario, one in record.results.items())
    status = f"{CONVERGED}, {rounds} rounds" if rounds else record.status
    return f"{name}: {status} ({left} to go)"
