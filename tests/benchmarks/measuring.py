"""Measures a whole process, and holds one row of the benchmark's table."""

import os
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from typing import NamedTuple

import psutil

DDPLINK = Path(sys.executable).with_name("ddplink")
SHARED = Path(__file__).parents[3] / "shared"
"""Public models and statistics that are not shipped. A row is skipped without its own."""
PEERS = Path(__file__).parents[2] / ".peers"
"""A virtual environment apart from the product's, which `make peers` fills."""
_SAMPLE_SECONDS = 0.2


class Measured(NamedTuple):
    seconds: float
    megabytes: float
    printed: str = ""

    def __str__(self):
        return f"{self.seconds:.3g} s, {self.megabytes:,.0f} MB"


class Row(NamedTuple):
    work: str
    ours: Measured
    beside: str = ""
    theirs: Measured | None = None
    target: str = ""


def process(command, cwd=None):
    """The wall time, and the peak of the resident memory of the process and its children."""
    with tempfile.TemporaryFile("w+", errors="replace") as log:
        start = time.perf_counter()
        child = subprocess.Popen(command, cwd=cwd, stdout=log, stderr=log, stdin=subprocess.DEVNULL)
        totals, ended = [], threading.Event()
        watcher = threading.Thread(target=_watch, args=(child.pid, totals, ended))
        watcher.start()
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        child.returncode = os.waitstatus_to_exitcode(status)
        ended.set()
        watcher.join()
        log.seek(0)
        printed = log.read()
    if child.returncode:
        raise RuntimeError(f"{command} failed:\n{printed[-3000:]}")
    largest = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Measured(seconds, max([largest, *totals]) / 1e6, printed)


def _watch(pid, totals, ended):
    while not ended.wait(_SAMPLE_SECONDS):
        try:
            root = psutil.Process(pid)
            totals.append(sum(p.memory_info().rss for p in (root, *root.children(recursive=True))))
        except psutil.Error:  # one ended just now
            continue


def part(file, *arguments):
    """Runs a benchmark's file as a script, whose last line is the seconds of the part it timed."""
    whole = process([sys.executable, file, *map(str, arguments)])
    return whole._replace(seconds=float(whole.printed.split()[-1]))


def median(measure, times=3):
    return sorted(measure() for _ in range(times))[times // 2]
