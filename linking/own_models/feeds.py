"""The linked paths that a user's model is fed, by year."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from ...data.errors import InputError
from ..pathway import Pathway
from ..scenario import CO2, PROCESS_CO2
from .settings import SOURCES, Feed, OwnModel

_NOTHING = 1e-9
"""In any path's unit: no more than a solver's rounding."""
_FORMS = {
    "level": "{}",
    "index": "{} / that of {year}",
    "ratio": "{} / the reference's",
    "difference": "({} - the reference's)",
}

Array = NDArray[np.float64]


def fed_paths(
    name: str, model: OwnModel, pathway: Pathway, reference: Pathway, years: range
) -> pd.DataFrame:
    """A row for each year, the first of which is period 0. A column for each fed variable."""
    paths, problems = {}, []
    for symbol, feed in model.paths.items():
        try:
            paths[symbol] = feed.offset + feed.scale * _in_form(feed, pathway, reference, years)
        except InputError as error:
            problems.append(f"models.{name}.paths.{symbol}: {error}")
    if problems:
        raise InputError(problems)
    return pd.DataFrame(paths, years)


def described(feed: Feed, year_of_period_0: int) -> str:
    """As `1 + 0.5 * gdp / the reference's`."""
    path = feed.path if feed.item is None else f"{feed.path} of {feed.item}"
    text = _FORMS[feed.form].format(path, year=year_of_period_0)
    text = text if feed.scale == 1 else f"{feed.scale:.15g} * {text}"
    return f"{feed.offset:.15g} + {text}" if feed.offset else text


def unit_of(feed: Feed) -> str | None:
    """None if a scale or an offset has made it unknown."""
    if feed.scale != 1 or feed.offset:
        return None
    return "1" if feed.form in ("index", "ratio") else SOURCES[feed.path].unit


def _in_form(feed: Feed, pathway: Pathway, reference: Pathway, years: range) -> Array:
    level = _level(feed, pathway, years)
    if feed.form == "level":
        return level
    if feed.form == "difference":
        return level - _level(feed, reference, years)
    divisor = _level(feed, reference, years) if feed.form == "ratio" else level[:1]
    if (empty := np.flatnonzero(divisor <= _NOTHING)).size:
        whose = "the reference's " if feed.form == "ratio" else ""
        raise InputError(
            f"{whose}{feed.path} is not above zero in {years[empty[0]]}, so it has no "
            f"{feed.form}. Use the form level or difference."
        )
    return level / divisor


def _level(feed: Feed, pathway: Pathway, years: range) -> Array:
    """Linear between the years that the pathway has."""
    source = SOURCES[feed.path]
    side: xr.Dataset = getattr(pathway, source.side)
    if not _has(pathway, feed.path):
        raise InputError(
            f'this run has no path "{feed.path}", because a command of your own stands for one '
            f"side of the link. It has: {', '.join(_offered(pathway))}."
        )
    values = side[source.variable or feed.path].reset_coords(drop=True)
    if source.items:
        values = values.sel({source.items: feed.item})
    if "emission" in values.dims:
        values = values.reindex(emission=[CO2, PROCESS_CO2], fill_value=0.0)
    total = values.sum([dim for dim in values.dims if dim != "year"], min_count=1)
    level = np.interp(years, total["year"], total)
    if (blank := np.flatnonzero(~np.isfinite(level))).size:
        raise InputError(f"{feed.path} has no value in {years[blank[0]]}.")
    return np.asarray(level)


def _has(pathway: Pathway, path: str) -> bool:
    return (SOURCES[path].variable or path) in getattr(pathway, SOURCES[path].side)


def _offered(pathway: Pathway) -> Iterator[str]:
    return (path for path in SOURCES if _has(pathway, path))
