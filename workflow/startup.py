"""Shortens the start and the end of a process that is wholly ours: a job or a command."""

import atexit
import gc
import sys

_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def collect_less() -> None:
    """Imports make many objects and little garbage, and at the exit none needs finding."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)


def import_xarray() -> None:
    """At its first index it imports pint, if that is installed. No array of ours holds its type."""
    if "pint" in sys.modules:
        return
    sys.modules["pint"] = None  # type: ignore[assignment]
    try:
        import xarray as xr

        xr.DataArray([0], coords={"x": [0]})
    finally:
        del sys.modules["pint"]
