"""Optimal policy in a model whose instruments are exogenous variables."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...data.arrays import Floats
from ...data.errors import InputError, SolveError
from .arguments import Experiment, Formula, Numbers, check_numbers, parse_formula, place_of
from .language.modfile import DISCOUNT
from .model import Model
from .solvers.paths import perfect_foresight
from .solvers.steady import planner_steady_state

_PRECISION = 1e-7
"""The precision of the best constant policy, as a share of the range searched."""


@dataclass(frozen=True)
class ConstantPolicy:
    """The best constant value of an instrument, and the welfare that it gives."""

    value: float
    welfare: float
    at_bound: bool
    """Whether welfare is highest at an end of the range, so that a wider range may do better."""


def ramsey_steady_state(
    model: Model, objective: str, instruments: Numbers, discount: float
) -> pd.Series[float]:
    """Return the steady state of a planner who commits, and maximises discounted `objective`.

    `instruments` names the exogenous variables that the planner chooses, each with a starting
    value. The result meets the first-order conditions; the second-order ones are not checked.
    """
    structure = model.structure
    start = check_numbers(instruments, "exogenous variable", model.exogenous)
    if not start or not 0 < discount <= 1 or structure.file.ramsey_model:
        raise InputError(
            "a Ramsey steady state needs an instrument, a discount factor above 0 and up to 1, "
            "and a file without ramsey_model."
        )
    node = parse_formula(structure.file, objective, dated=False)
    planner = structure.planner(place_of(objective), node, tuple(start))
    first = model.solve_steady(model.values | start)
    found = planner_steady_state(planner, first | {DISCOUNT: discount})
    structure.require_same_calibration(model.values, found)
    return model.as_series(found)


def best_constant_policy(
    model: Model,
    objective: str,
    instrument: str,
    bounds: tuple[float, float],
    *,
    discount: float | None = None,
    periods: int | None = None,
) -> ConstantPolicy:
    """Return the constant value of an exogenous variable, within bounds, with the most welfare.

    Welfare is `objective` in the steady state. With `discount` and `periods`, it is the discounted
    sum from period 1 after a surprise in the model's steady state, and the new steady state lasts
    for ever. The search is local, so welfare should have one peak within the bounds.
    """
    low, high = (
        check_numbers({instrument: b}, "exogenous variable", model.exogenous) for b in bounds
    )
    if not low[instrument] < high[instrument]:
        raise InputError(f'the lower bound of "{instrument}" must be below the upper one.')
    utility = Formula(model.structure.file, objective, model.values, dated=False)
    if discount is None and periods is None:
        return _maximise(_steady_state_welfare(model, utility, instrument), instrument, bounds)
    if discount is None or periods is None or not 0 < discount < 1:
        raise InputError("a transition's welfare needs periods, and a discount between 0 and 1.")
    welfare = _transition_welfare(model, utility, instrument, discount, periods)
    return _maximise(welfare, instrument, bounds)


def _steady_state_welfare(
    model: Model, utility: Formula, instrument: str
) -> Callable[[float], float]:
    def welfare(value: float) -> float:
        steady = model.solve_steady(model.values | {instrument: value})
        model.structure.require_same_calibration(model.values, steady)
        return utility.in_steady_state(steady)

    return welfare


def _transition_welfare(
    model: Model, utility: Formula, instrument: str, discount: float, periods: int
) -> Callable[[float], float]:
    guess: Floats | None = None

    def welfare(value: float) -> float:
        nonlocal guess
        experiment = Experiment(model.structure, model.values, periods, {instrument: value}, None)
        conditions = experiment.between_steady_states(model.solve_steady, None)
        paths = perfect_foresight(model.structure.equations, conditions, guess).loc[1:periods]
        guess = paths[list(model.endogenous)].to_numpy()
        during = discount ** np.arange(periods) @ utility.along(paths).to_numpy()
        after = discount**periods / (1 - discount) * utility.in_steady_state(conditions.terminal)
        return float(during + after)

    return welfare


def _maximise(
    welfare: Callable[[float], float], instrument: str, bounds: tuple[float, float]
) -> ConstantPolicy:
    from scipy.optimize import minimize_scalar

    def loss(value: float) -> float:
        try:
            if not math.isfinite(level := welfare(float(value))):
                raise SolveError("the objective has no value.")
        except SolveError as error:
            raise SolveError(f"With {instrument} = {value:.6g}: {error}") from None
        return -level

    width = bounds[1] - bounds[0]
    best = minimize_scalar(loss, bounds=bounds, options={"xatol": _PRECISION * width})
    for bound in bounds:
        if abs(best.x - bound) < 1e-4 * width and (there := loss(bound)) <= best.fun:
            return ConstantPolicy(float(bound), -there, at_bound=True)
    return ConstantPolicy(float(best.x), -float(best.fun), at_bound=False)
