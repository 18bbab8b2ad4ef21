"""Checks a user's `.mod` file, feeds it a scenario's linked paths and solves it."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ...data.arrays import Floats
from ...data.errors import InputError, SolveError, unknown
from ...top_down import dsge, dynare
from ...top_down.dsge.results import MODEL_UNITS
from ...top_down.dynare.language.modfile import Shocks, ValueBlock, label_and_unit
from ...top_down.dynare.solvers.paths import longest_path
from ..handoff import write_table
from ..inputs import Inputs
from ..own_models import SOURCES, Feed, OwnModel
from ..pathway import Pathway
from ..scenario import CO2, PROCESS_CO2

_SETTLING_YEARS = (100, 200, 400, 800, 1600)
"""Horizons beyond the last linked year, tried in turn until two give the same results."""
_NAME = re.compile(r"\w[\w-]{0,39}")
_HEADINGS = ("year", "period")

_PATHS, _FOR_DYNARE = "paths.csv", "linked.mod"
_AGREEMENT = 1e-6
"""Two horizons agree within this share of a variable's largest size in the reported years."""
_ROUNDING = 1e-10

_NOTHING = 1e-9
"""A level up to this, in any path's unit, is a solver's rounding of zero."""
_FORMS = {
    "level": "{}",
    "index": "{} / that of {year}",
    "ratio": "{} / the reference's",
    "difference": "({} - the reference's)",
}


def check(name: str, model: OwnModel, inputs: Inputs | None = None) -> None:
    """Raise InputError with every fault of the model and its settings, and solve nothing.

    Without the link's `inputs`, the years and items are left for `solve` to check.
    """
    _load(name, model, inputs.labels if inputs else {})


def _load(name: str, model: OwnModel, labels: Mapping[str, Sequence[Any]]) -> dynare.Model:
    """Load and check the model, given the link's labels by dimension where they are known."""
    periods = labels.get("year", ())
    problems = [*_name_faults(name), *_link_faults(model, periods, labels)]
    try:
        loaded = dynare.load(model.file)
        problems += [*_symbol_faults(model, loaded), *_unread_blocks(model, loaded)]
        known = {n: value for n, value in model.parameters.items() if n in loaded.parameter_names}
        loaded = dynare.Model(loaded.structure, known, known)
        loaded.structure.economy.require_parameters(loaded.values)
        problems += _length_faults(model, loaded, periods)
    except InputError as error:
        problems += [f": {problem}" for problem in error.problems]
    except SolveError as error:  # steady_state_model sets parameters, and has no value
        problems.append(f": {error}")
    if problems:
        raise InputError(f"models.{name}{problem}" for problem in problems)
    return loaded


def first_year(model: OwnModel, periods: Sequence[int]) -> int:
    """Return the year of the model's period 1: by default, the year after the base year."""
    return model.first_year or periods[0] + 1


def _name_faults(name: str) -> Iterator[str]:
    if not _NAME.fullmatch(name):
        yield ': the name is that of a folder, so use up to 40 letters, digits, "_" and "-".'
    if name.casefold() in dsge.MODELS:
        yield ": a shipped DSGE model has this name. Choose another."


def _link_faults(
    model: OwnModel, periods: Sequence[int], items: Mapping[str, Collection[str]]
) -> Iterator[str]:
    if periods and not periods[0] < (first := first_year(model, periods)) <= periods[-1]:
        yield f".first_year: must be from {periods[0] + 1} to {periods[-1]}, not {first}."
    for symbol, feed in model.paths.items():
        kind = SOURCES[feed.path].items
        if kind in items and feed.item not in items[kind]:
            yield f".paths.{symbol}.item: {unknown(kind, str(feed.item), items[kind])}"


def _symbol_faults(model: OwnModel, loaded: dynare.Model) -> Iterator[str]:
    file, lags = loaded.structure.file, loaded.structure.equations.lags
    lagged = [name for name in loaded.endogenous if name in lags]
    for key, given, what, known in (
        ("paths", model.paths, "exogenous variable", loaded.exogenous),
        ("parameters", model.parameters, "parameter", loaded.parameter_names),
        ("initial", model.initial, "lagged endogenous variable", lagged),
    ):
        for symbol in (symbol for symbol in given if symbol not in known):
            if symbol in file.declarations:
                yield f'.{key}: "{symbol}" ({file.declarations[symbol].place}) is no {what}.'
            else:
                yield f".{key}: {unknown(what, symbol, known)}"
    for symbol in (symbol for symbol in _HEADINGS if symbol in loaded.structure.economy.variables):
        place = file.declarations[symbol].place
        yield f': {place}: "{symbol}" is a column of the results. Rename it.'
    if file.ramsey_model:
        yield f": {file.ramsey_model.place}: paths under ramsey_model are not supported."


def _unread_blocks(model: OwnModel, loaded: dynare.Model) -> Iterator[str]:
    """Name each part of the file's own experiment that the linked paths would silently drop."""
    unfed = set(loaded.exogenous) - set(model.paths)
    for block in loaded.structure.file.statements:
        moved: list[tuple[str, str]] = []
        if isinstance(block, Shocks):
            moved = [(shock.place, shock.name) for shock in block.dated]
        elif isinstance(block, ValueBlock) and block.block == "endval":
            moved = [(line.place, line.name) for line in block.assignments]
        elif isinstance(block, ValueBlock) and block.block == "histval":
            yield f": {block.place}: a linked run does not read histval. Use the key initial."
        for place, symbol in (pair for pair in moved if pair[1] in unfed):
            yield (
                f': {place}: a linked run would ignore this, and hold "{symbol}" at its initval. '
                "Remove it, or give it a linked path."
            )


def _length_faults(model: OwnModel, loaded: dynare.Model, periods: Sequence[int]) -> Iterator[str]:
    equations = loaded.structure.equations
    years = periods[-1] + 1 - first_year(model, periods) if periods else 1
    years += _SETTLING_YEARS[1] if equations.looks_ahead else 0
    if (needed := years * model.periods_a_year) > (most := longest_path(equations)):
        yield f": the run needs {needed:,} periods, and a model of this size may have {most:,}."


def solve(
    name: str, model: OwnModel, pathway: Pathway, reference: Pathway, save_in: Path | None = None
) -> xr.Dataset:
    """Solve a user's model under perfect foresight of one scenario's linked paths.

    The result has every variable by year, from the year before the first. A year is the mean of its
    periods. The attribute `note` gives any reason to doubt the path. `save_in` is a folder for
    every period's figures, and for the run as a file for Dynare.

    Raises SolveError if there is no path, and InputError if the pathway lacks a path that is fed.
    """
    labels = {str(dim): index.tolist() for dim, index in pathway.exchange.indexes.items()}
    loaded, periods = _load(name, model, labels), labels["year"]
    years = range(first_year(model, periods) - 1, periods[-1] + 1)
    fed = _fed_paths(name, model, pathway, reference, years)
    fed = fed.loc[[years[0], *np.repeat(years[1:], model.periods_a_year)]]
    if save_in:
        Path(save_in, _PATHS).unlink(missing_ok=True)
    save_as = Path(save_in, _FOR_DYNARE) if save_in else None
    run = _with_foresight if loaded.structure.equations.looks_ahead else _looking_back
    paths = run(loaded, model, fed, save_as).iloc[: len(fed)]
    if save_in:
        table = paths.reset_index()
        table.insert(1, "year", fed.index.to_numpy())
        write_table(table, Path(save_in, _PATHS))
    result = _dataset(loaded, model, paths.groupby(fed.index.to_numpy()).mean())
    return result.assign_attrs(note=_doubt(loaded, paths.iloc[-1]))


def _initial(loaded: dynare.Model, model: OwnModel, fed: pd.DataFrame) -> dict[str, float]:
    values = loaded.values
    exogenous = {n: fed[n].iloc[0] if n in fed else values[n] for n in loaded.exogenous}
    return exogenous | model.initial


def _looking_back(
    loaded: dynare.Model, model: OwnModel, fed: pd.DataFrame, save_as: Path | None
) -> pd.DataFrame:
    """Solve a model without leads, which needs no steady state if all its lags are given."""
    periods, initial = len(fed) - 1, _initial(loaded, model, fed)
    if not model.initial or not set(loaded.structure.equations.lags) <= set(initial):
        return loaded.perfect_foresight(periods, fed.iloc[1:], initial=initial, save_as=save_as)
    simulation = loaded.simulate(periods, fed.iloc[1:], initial=initial, save_as=save_as)
    if simulation.failure:
        raise SolveError(simulation.failure)
    return simulation.paths


def _with_foresight(
    loaded: dynare.Model, model: OwnModel, fed: pd.DataFrame, save_as: Path | None
) -> pd.DataFrame:
    """Solve a model with leads. The last fed values hold until the horizon does not matter."""
    initial, earlier, moved = _initial(loaded, model, fed), None, ""
    for years in _SETTLING_YEARS:
        periods = len(fed) - 1 + years * model.periods_a_year
        if periods > longest_path(loaded.structure.equations):
            break
        ahead = fed.iloc[np.minimum(np.arange(1, periods + 1), len(fed) - 1)]
        paths = loaded.perfect_foresight(
            periods, ahead, initial=initial, guess=earlier, save_as=save_as
        )
        if earlier is not None:
            names = _moved(earlier.iloc[1 : len(fed)], paths.iloc[1 : len(fed)])
            if not names:
                return paths
            moved = f"from {years // 2} to {years} years after the last one still moves {names}"
        earlier = paths
    raise SolveError(
        f"{model.file.name}: the path depends on when the steady state is imposed: putting that "
        f"off {moved}. The model may be indeterminate or unstable, or settle very slowly. Dynare's "
        "command check tells which."
    )


def _moved(before: pd.DataFrame, after: pd.DataFrame) -> str:
    has_moved = (after - before).abs().max() > _AGREEMENT * after.abs().max() + _ROUNDING
    return ", ".join(after.columns[has_moved.to_numpy()][:10])


def _doubt(loaded: dynare.Model, last: "pd.Series[float]") -> str:
    """Return any reason to doubt the path: an indeterminate model has a path too, one of many."""
    if loaded.structure.equations.looks_ahead:
        try:
            loaded.first_order(last[list(loaded.exogenous)], stderr={})
        except SolveError as error:
            return f"This path may not be the only one, or stable. At its end, {error}"
        except InputError:
            return "The model is too large for a check of the Blanchard-Kahn conditions."
    return ""


def _dataset(loaded: dynare.Model, model: OwnModel, yearly: pd.DataFrame) -> xr.Dataset:
    variables = {}
    for symbol in (*loaded.endogenous, *loaded.exogenous):
        label, unit = label_and_unit(loaded.long_names[symbol])
        role = "endogenous" if symbol in loaded.endogenous else "exogenous"
        attributes = {"long_name": label or symbol, "role": role}
        if feed := model.paths.get(symbol):
            attributes["fed_with"] = _described(feed, int(yearly.index[0]))
            unit = unit or _unit_of(feed) or ""
        attributes["unit"] = unit or MODEL_UNITS
        variables[symbol] = ("year", yearly[symbol].to_numpy(), attributes)
    facts = {"file": model.file.name, "periods_a_year": model.periods_a_year}
    return xr.Dataset(variables, {"year": yearly.index.to_numpy()}, facts)


def _fed_paths(
    name: str, model: OwnModel, pathway: Pathway, reference: Pathway, years: range
) -> pd.DataFrame:
    """Return a column for each fed variable and a row for each year, from period 0."""
    paths, problems = {}, []
    for symbol, feed in model.paths.items():
        try:
            paths[symbol] = feed.offset + feed.scale * _in_form(feed, pathway, reference, years)
        except InputError as error:
            problems.append(f"models.{name}.paths.{symbol}: {error}")
    if problems:
        raise InputError(problems)
    return pd.DataFrame(paths, years)


def _described(feed: Feed, year_of_period_0: int) -> str:
    """Return a feed in words, such as `1 + 0.5 * gdp / the reference's`."""
    path = feed.path if feed.item is None else f"{feed.path} of {feed.item}"
    text = _FORMS[feed.form].format(path, year=year_of_period_0)
    text = text if feed.scale == 1 else f"{feed.scale:.15g} * {text}"
    return f"{feed.offset:.15g} + {text}" if feed.offset else text


def _unit_of(feed: Feed) -> str | None:
    """Return a feed's unit, or None if a scale or an offset has made it unknown."""
    if feed.scale != 1 or feed.offset:
        return None
    return "1" if feed.form in ("index", "ratio") else SOURCES[feed.path].unit


def _in_form(feed: Feed, pathway: Pathway, reference: Pathway, years: range) -> Floats:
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


def _level(feed: Feed, pathway: Pathway, years: range) -> Floats:
    """Return a linked path in these years, linear between the years that the pathway has."""
    source = SOURCES[feed.path]
    side: xr.Dataset = getattr(pathway, source.side)
    if not _has(pathway, feed.path):
        offered = ", ".join(path for path in SOURCES if _has(pathway, path))
        raise InputError(
            f'this run has no path "{feed.path}", because a command of your own stands for one '
            f"side of the link. It has: {offered}."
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
