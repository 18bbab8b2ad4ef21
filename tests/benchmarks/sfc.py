"""The stock-flow consistent models to 2035, with their checks, after imports."""

import sys
import time
from functools import partial

from measuring import Row, median, part

MODELS = ("energy", "ecological", "new-keynesian")


def rows():
    slowest = max(median(partial(part, __file__, name)) for name in MODELS)
    yield Row("The slowest stock-flow consistent model, to 2035", slowest, target="about 1 s")


def seconds(model):
    import scipy.sparse.csgraph  # noqa: F401
    import xarray  # noqa: F401

    from ddplink.top_down import sfc

    work = partial(sfc.solve, sfc.load(), model, withhold=False)
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


if __name__ == "__main__":
    print(seconds(*sys.argv[1:]))
