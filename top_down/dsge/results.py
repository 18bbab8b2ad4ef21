"""The solvers' tables as arrays with units."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from ...data.errors import SolveError
from .. import dynare

MODEL_UNITS = "model units"


def file_for(folder: Path | None, case: str) -> Path | None:
    """Return the file in which a transition is saved for Dynare, or None without a folder."""
    return None if folder is None else folder / f"path_{case}.mod"


def stacked(dimension: str, arrays: Mapping[str, xr.DataArray]) -> xr.DataArray:
    """Join arrays along a new dimension, whose labels are the keys."""
    joined = xr.concat(list(arrays.values()), dimension, join="exact")
    return joined.assign_coords({dimension: list(arrays)})


def by_variable(table: pd.DataFrame | pd.Series[Any], model: dynare.Model) -> xr.DataArray:
    """Return a steady state or a path as an array over all of the model's variables."""
    names = [*model.endogenous, *model.exogenous]
    if isinstance(table, pd.Series):
        return xr.DataArray(table.reindex(names).to_numpy(), {"variable": names})
    coordinates = {"period": table.index.to_numpy(), "variable": names}
    return xr.DataArray(table.reindex(columns=names).to_numpy(), coordinates)


def by_case(
    tables: Mapping[str, pd.DataFrame | pd.Series[Any]], model: dynare.Model
) -> xr.DataArray:
    return stacked("case", {case: by_variable(table, model) for case, table in tables.items()})


def responses(solution: dynare.FirstOrder, model: dynare.Model, periods: int) -> xr.DataArray:
    """Return the impulse responses by shock, `horizon` (1 in the shock's period) and variable."""
    table = solution.irf(periods)
    by_shock = {
        shock: by_variable(pd.DataFrame(table.xs(shock)), model) for shock in solution.shocks
    }
    if not by_shock:
        raise SolveError(f"{model.structure.file.name}: no shock has a variance.")
    return stacked("shock", by_shock).rename(period="horizon")


def with_units(**variables: tuple[Any, str]) -> xr.Dataset:
    """Return a dataset of variables that are each given as (values, unit)."""
    return xr.Dataset({n: xr.DataArray(x, attrs={"unit": u}) for n, (x, u) in variables.items()})


def dataset(model: dynare.Model, **variables: tuple[Any, str]) -> xr.Dataset:
    """Return `with_units(**variables)`, with the model's long names as a coordinate."""
    found = with_units(**variables)
    long_names = [model.long_names[name] for name in found["variable"].values.tolist()]
    return found.assign_coords(long_name=("variable", long_names))
