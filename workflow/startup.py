"""Shortens the start and the end of a process that is wholly ours: a job or a command."""

import atexit
import gc
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from types import ModuleType
from typing import Any

_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def collect_less() -> None:
    """Imports make many objects and little garbage, and at the exit none needs finding."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)


def import_xarray() -> None:
    """At its first index it imports pint, if that is installed. No array of ours holds its type."""
    with _standing_in({"pint": None}):
        import xarray as xr

        xr.DataArray([0], coords={"x": [0]})


def import_pyomo() -> None:
    """It takes a second to import parts of SciPy, which SciPy would import at their first use."""
    import scipy  # noqa: F401

    unused = ("scipy.stats", "scipy.integrate", "scipy.spatial")
    with _standing_in({name: ModuleType(name) for name in unused}):
        import pyomo.common.dependencies  # noqa: F401


@contextmanager
def _standing_in(modules: Mapping[str, Any]) -> Iterator[None]:
    """For those that are not imported yet. An import of one that is None fails."""
    absent = {name: module for name, module in modules.items() if name not in sys.modules}
    sys.modules.update(absent)
    try:
        yield
    finally:
        for name in absent:
            del sys.modules[name]
