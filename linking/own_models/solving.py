"""A user's model under perfect foresight of one scenario's linked paths."""

from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from ...data.errors import InputError, SolveError
from ...top_down import dynare
from ...top_down.dsge.results import MODEL_UNITS
from ...top_down.dynare.language.names import label_and_unit
from ...top_down.dynare.solvers.paths import longest_path
from ..handoff import write_table
from ..pathway import Pathway
from .feeds import described, fed_paths, unit_of
from .loading import SETTLING_YEARS, first_year, load
from .settings import SOURCES, OwnModel

_PATHS, _FOR_DYNARE = "paths.csv", "linked.mod"
_AGREEMENT = 1e-6
"""Between two horizons, as a share of a variable's largest size in the reported years."""
_ROUNDING = 1e-10


def solve(
    name: str,
    model: OwnModel,
    pathway: Pathway,
    reference: Pathway,
    save_in: Path | None = None,
) -> xr.Dataset:
    """Every variable by year, from the year before the first. A year is the mean of its periods.

    Raises SolveError if there is no path, and InputError if the pathway lacks what is asked of it.
    The attribute `note` casts doubt on a path. `save_in` is a folder for every period's figures,
    and for the run as a file for Dynare.
    """
    exchange = pathway.exchange
    periods = exchange["year"].values.tolist()
    kinds = (source.items for source in SOURCES.values() if source.items in exchange.dims)
    loaded = load(name, model, periods, {kind: exchange[kind].values.tolist() for kind in kinds})
    years = range(first_year(model, periods) - 1, periods[-1] + 1)
    fed = fed_paths(name, model, pathway, reference, years)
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
    """Given all its lagged values, a model without leads needs no steady state."""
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
    """The fed variables keep their last values, for so long that the end does not matter."""
    initial, earlier, moved = _initial(loaded, model, fed), None, ""
    for years in SETTLING_YEARS:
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
    """An indeterminate model can have a path to its steady state too: one of many."""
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
            attributes["fed_with"] = described(feed, int(yearly.index[0]))
            unit = unit or unit_of(feed) or ""
        attributes["unit"] = unit or MODEL_UNITS
        variables[symbol] = ("year", yearly[symbol].to_numpy(), attributes)
    facts = {"file": model.file.name, "periods_a_year": model.periods_a_year}
    return xr.Dataset(variables, {"year": yearly.index.to_numpy()}, facts)
