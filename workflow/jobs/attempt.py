"""Solves a model whose failure does not stop the run."""

from collections.abc import Callable
from pathlib import Path

import xarray as xr

from ...data.errors import SolveError
from .. import store


def attempt(
    what: str, solve: Callable[[], xr.Dataset], path: Path, *excused: type[Exception]
) -> None:
    """Without a solution, the result is empty but for the attribute `failure`."""
    failures: tuple[type[Exception], ...] = (SolveError, *excused)
    try:
        result = solve()
    except failures as error:
        print(f"{what} is left out. {error}", flush=True)
        result = xr.Dataset(attrs={"failure": str(error)})
    store.write_dataset(result, path)
