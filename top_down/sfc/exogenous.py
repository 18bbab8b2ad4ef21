"""The exogenous paths of a run: its experiment's, the caller's, and what its baseline fixes."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...data.errors import InputError, unknown
from ..dynare.deferred import pd, xr
from .inputs import Experiment, Model

GivenPath: TypeAlias = "float | Mapping[int, float] | pd.Series[Any]"
"""One figure for all years, or figures for some years."""
Paths = dict[str, NDArray[np.float64]]

_STEERED, _HELD = "steered", "_held"


def exogenous_paths(
    model: Model, experiment: Experiment, years: range, given: Mapping[str, GivenPath]
) -> Paths:
    """A variable with no path keeps its opening value."""
    names = model.equations.model.exogenous
    if strangers := [name for name in given if name not in names]:
        raise InputError(unknown("exogenous variable", name, names) for name in strangers)
    paths = {name: np.full(len(years), model.initial[name][-1]) for name in names}
    for name, (kind, series) in experiment.paths.items():
        figures = np.array([series(year) for year in years])
        paths[name] = figures if kind == "level" else paths[name] * np.cumprod(1 + figures)
    for name, path in given.items():
        _overwrite(paths[name], name, path, years)
    return paths


def _overwrite(path: NDArray[np.float64], name: str, given: GivenPath, years: range) -> None:
    dated = given.items() if isinstance(given, Mapping | pd.Series) else ((y, given) for y in years)
    for year, value in dated:
        if not isinstance(year, int | np.integer) or year < years.start:
            raise InputError(f'the path of "{name}" has {year!r}, not a year from {years.start}.')
        if not isinstance(value, int | float | np.number) or not np.isfinite(value):
            raise InputError(f'the path of "{name}" needs one finite number in {year}.')
        if year in years:
            path[year - years.start] = value


def is_steered(paths: Paths) -> bool:
    return _STEERED in paths and bool(paths[_STEERED].any())


def held_as_in(baseline: xr.Dataset, paths: Paths, years: range) -> Paths:
    """Growth is set free, and each instrument that steered the baseline repeats its path there.

    All paths end with the baseline's last reported year.
    """
    values = baseline["value"].reindex(year=years).dropna("year", how="all")
    held = {name: path[: values.sizes["year"]] for name, path in paths.items()}
    held[_STEERED] = np.zeros_like(held[_STEERED])
    for name in (name for name in paths if name.endswith(_HELD)):
        held[name] = values.sel(symbol=name.removesuffix(_HELD)).to_numpy()
    return held
