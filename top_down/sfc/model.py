"""Runs one experiment of one model."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from ...data.errors import InputError, SolveError, unknown
from ..dynare.deferred import pd, xr
from .accounts import largest_leak
from .calibration import calibrate
from .exogenous import GivenPath, Paths, exogenous_paths, held_as_in, is_steered
from .inputs import BASELINE, Inputs, Model
from .plausibility import Breach, first_breach, warnings
from .results import dataset
from .rows import parameter_fault

LONGEST_RUN = 100


def solve(
    inputs: Inputs,
    model: str,
    experiment: str = BASELINE,
    *,
    horizon: int = 2035,
    paths: Mapping[str, GivenPath] | None = None,
    parameters: Mapping[str, float] | None = None,
    baseline: xr.Dataset | None = None,
    withhold: bool = True,
    save_as: Path | None = None,
) -> xr.Dataset:
    """Every year to `horizon`. Raises SolveError if the accounts do not close.

    Results are NaN from the first year that has no solution or, with `withhold`, that breaches a
    bound. The attributes `last_year` and `withheld` say where and why. `paths` and `parameters`
    replace the tables', by symbol and in its unit. Given a `baseline`, or in an experiment that
    has one, growth is not steered. `save_as` also writes the run as one file for Dynare.
    """
    chosen = _chosen(inputs, model, experiment, horizon, parameters or {})
    setup, years = chosen.experiments[experiment], range(inputs.opening_year + 1, horizon + 1)
    exogenous = exogenous_paths(chosen, setup, years, paths or {})
    if baseline is not None and baseline.attrs.get("model") != model:
        raise InputError(f"the baseline is not a result of the model {model}.")
    if is_steered(exogenous) and baseline is None and setup.baseline:
        baseline = solve(
            inputs, model, setup.baseline, horizon=horizon, parameters=parameters, withhold=withhold
        )
    if is_steered(exogenous) and baseline is not None:
        exogenous = held_as_in(baseline, exogenous, years)
    given = {**setup.parameters, **(parameters or {})}
    solved, calibration, stop = _simulate(chosen, given, exogenous, years, save_as)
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
    if not first <= horizon <= last:
        raise InputError(f"{key} must be a year from {first} to {last}, not {horizon}.")


def _chosen(
    inputs: Inputs, model: str, experiment: str, horizon: int, parameters: Mapping[str, float]
) -> Model:
    check_horizon(inputs, horizon)
    if model not in inputs.models:
        raise InputError(unknown("model", model, inputs.models))
    chosen = inputs.models[model]
    if experiment not in chosen.experiments:
        raise InputError(unknown("experiment", experiment, chosen.experiments))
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
