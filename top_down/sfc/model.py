"""Runs one experiment of one model."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TypeVar

import numpy as np

from ...data.errors import InputError, SolveError, unknown
from ..dynare.deferred import pd, xr
from .accounts import largest_leak
from .calibration import calibrate
from .exogenous import GivenPath, Paths, exogenous_paths, held_as_in, is_steered
from .inputs import BASELINE, MODELS, Inputs, Model
from .plausibility import Breach, first_breach, warnings
from .results import dataset
from .rows import parameter_fault

LONGEST_RUN = 100
_Value = TypeVar("_Value")


def solve(
    inputs: Inputs,
    model: str,
    experiment: str = BASELINE,
    *,
    horizon: int = 2035,
    paths: Mapping[str, GivenPath] | None = None,
    parameters: Mapping[str, float] | None = None,
    reference: xr.Dataset | None = None,
    withhold: bool = True,
    save_as: Path | str | None = None,
) -> xr.Dataset:
    """Every year to `horizon`. Raises SolveError if the accounts do not close.

    Results are NaN from the first year that has no solution or, with `withhold`, that breaches a
    bound. The attributes `last_year` and `withheld` say where and why. `paths` and `parameters`
    replace the tables', by symbol and in its unit. Given a `reference`, or in an experiment that
    has a baseline, growth is not steered. `save_as` also writes the run as one file for Dynare.
    """
    paths, parameters = _by_symbol("paths", paths), _by_symbol("parameters", parameters)
    chosen = _chosen(inputs, model, experiment, horizon, parameters)
    setup, years = chosen.experiments[experiment], range(inputs.opening_year + 1, horizon + 1)
    exogenous = exogenous_paths(chosen, setup, years, paths)
    if reference is not None and not _is_result(reference, model):
        raise InputError(f"reference: must be a result of sfc.solve for the model {model}.")
    if is_steered(exogenous) and reference is None and setup.baseline:
        reference = solve(
            inputs, model, setup.baseline, horizon=horizon, parameters=parameters, withhold=withhold
        )
    if is_steered(exogenous) and reference is not None:
        exogenous = held_as_in(reference, exogenous, years)
    given = {**setup.parameters, **parameters}
    file = None if save_as is None else Path(save_as)
    solved, calibration, stop = _simulate(chosen, given, exogenous, years, file)
    breach = first_breach(chosen, solved) if withhold else None
    checked = solved.loc[: breach.year] if breach else solved
    leak = largest_leak(chosen, checked, f"sfc-{model}, {experiment}")
    stop = breach or stop
    last = stop.year - 1 if stop else horizon
    result = dataset(chosen, solved.loc[:last].reindex(years), calibration)
    result["leak"] = ("year", leak.loc[:last].reindex(years), {"unit": "1"})
    return result.assign_attrs(
        model=model,
        experiment=experiment,
        description=setup.description,
        baseline=setup.baseline or "",
        last_year=last,
        withheld=stop.reason if stop else "",
        warnings="\n".join(warnings(chosen, solved.loc[:last])),
    )


def check_horizon(inputs: Inputs, horizon: int, key: str = "horizon") -> None:
    first, last = inputs.opening_year + 1, inputs.opening_year + LONGEST_RUN
    if not (isinstance(horizon, int | np.integer) and first <= horizon <= last):
        raise InputError(f"{key} must be a year from {first} to {last}, not {horizon!r}.")


def _by_symbol(key: str, given: Mapping[str, _Value] | None) -> dict[str, _Value]:
    if given is not None and not hasattr(given, "items"):
        raise InputError(f"{key}: must be a dict by symbol.")
    return {} if given is None else {str(name): value for name, value in given.items()}


def _is_result(reference: object, model: str) -> bool:
    return (
        isinstance(reference, xr.Dataset)
        and reference.attrs.get("model") == model
        and "value" in reference
        and "year" in reference.dims
    )


def _chosen(
    inputs: Inputs, model: str, experiment: str, horizon: int, parameters: Mapping[str, float]
) -> Model:
    if not isinstance(inputs, Inputs):
        raise InputError("inputs: must be what sfc.load gives.")
    check_horizon(inputs, horizon)
    if model not in MODELS:
        raise InputError(unknown("model", str(model), MODELS))
    chosen = inputs.models[model]
    if str(experiment) not in chosen.experiments:
        raise InputError(unknown("experiment", str(experiment), chosen.experiments))
    if faults := [f for name in parameters if (f := parameter_fault(name, chosen.equations))]:
        raise InputError(faults)
    return chosen


def _simulate(
    model: Model, given: Mapping[str, float], exogenous: Paths, years: range, save_as: Path | None
) -> tuple[pd.DataFrame, dict[str, float], Breach | None]:
    """The years that were solved, all parameters, and why there are no more years."""
    variables, failure = list(model.equations.variables), None
    solved = pd.DataFrame(np.empty((0, len(variables))), columns=variables)
    try:
        parameters, history = calibrate(model, given)
    except SolveError as error:
        return solved, dict(given), Breach(years[0], " ".join(str(error).split()))
    equations = model.equations.model.with_parameters(parameters)
    periods = min(map(len, exogenous.values()))
    if periods:
        simulation = equations.simulate(periods, exogenous, initial=history, save_as=save_as)
        solved, failure = simulation.paths.iloc[1:], simulation.failure
    solved = solved.set_axis(years[: len(solved)])
    if len(solved) == len(years):
        return solved, equations.parameters, None
    reason = "The baseline that it builds on is withheld."
    if failure:
        reason = f"The equations have no solution. {' '.join(failure.split())}"
    return solved, equations.parameters, Breach(years[len(solved)], reason)
