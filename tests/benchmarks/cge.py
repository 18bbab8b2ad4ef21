"""The CGE to 2060: building its equations and solving every year, after imports."""

import sys
import tempfile
import time
from functools import partial

from measuring import DDPLINK, SHARED, Row, median, part, process

DETAILED = SHARED / "sources" / "economy" / "nbs_io_2020_153.csv"


def rows():
    yield Row("The CGE to 2060", median(partial(part, __file__)), target="under 1 s")
    if DETAILED.exists():
        with tempfile.TemporaryDirectory() as folder:
            process([DDPLINK, "sam", DETAILED, "--out", folder])
            measured = part(__file__, folder)
        yield Row("The CGE to 2060, with 153 sectors", measured, target="under 30 s")


def seconds(*folder):
    from ddplink.top_down import cge
    from ddplink.top_down.cge import dynamics  # noqa: F401

    inputs = cge.load(*folder)
    start = time.perf_counter()
    cge.solve(inputs)
    return time.perf_counter() - start


if __name__ == "__main__":
    print(seconds(*sys.argv[1:]))
