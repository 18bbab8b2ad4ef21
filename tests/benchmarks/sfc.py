"""The stock-flow consistent models to 2035, with their checks, after imports."""

import sys
import time
from functools import partial

from measuring import Row, median, part

MODELS = ("energy", "ecological", "new-keynesian")


def rows():
    yield Row("Reading the three SFC models and their tables", median(partial(part, __file__)))
    for name in MODELS:
        measured = median(partial(part, __file__, name))
        yield Row(f"`sfc-{name}`, 2020 to 2035", measured, target="about 1 s")


def seconds(model=None):
    """Of one model's baseline, or else of reading them all."""
    import scipy.sparse.csgraph  # noqa: F401
    import xarray  # noqa: F401

    from ddplink.top_down import sfc

    work = partial(sfc.solve, sfc.load(), model, withhold=False) if model else sfc.load
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


if __name__ == "__main__":
    print(seconds(*sys.argv[1:]))
