"""Optimal policy on a model whose instruments are exogenous variables."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...data.errors import InputError, SolveError
from .arguments import Numbers, numbers
from .deferred import pd
from .evaluation import Formula, place_of, read_expression
from .experiment import Experiment
from .language.statements import DISCOUNT
from .model import Model
from .solvers.algebra import Array
from .solvers.paths import perfect_foresight
from .solvers.ramsey import planner_steady_state

_PRECISION = 1e-7
"""Of the best constant policy, as a share of the range searched."""


@dataclass(frozen=True)
class ConstantPolicy:
    value: float
    welfare: float
    at_bound: bool
    """Whether welfare is highest at an end of the range, so that a wider one may do better."""


def ramsey_steady_state(
    model: Model, objective: str, instruments: Numbers, discount: float
) -> pd.Series[float]:
    """The steady state of a planner who commits, and maximises the discounted `objective`.

    `instruments` names the exogenous variables that it chooses, each with a value to start from.
    The result meets the first-order conditions; the second-order ones are not checked.
    """
    structure = model.structure
    start = numbers(instruments, "exogenous variable", model.exogenous)
    if not start or not 0 < discount <= 1 or structure.file.ramsey_model:
        raise InputError(
            "a Ramsey steady state needs an instrument, a discount factor above 0 and up to 1, "
            "and a file without ramsey_model."
        )
    node = read_expression(structure.file, objective, dated=False)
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
    """The constant value of an exogenous variable, within bounds, that gives the most welfare.

    Welfare is `objective` in the steady state. With `discount` and `periods` it is the discounted
    sum from period 1 after a surprise in the model's steady state, the new one lasting for ever.
    The search is local, so welfare should have one peak within the bounds.
    """
    low, high = (numbers({instrument: b}, "exogenous variable", model.exogenous) for b in bounds)
    if not low[instrument] < high[instrument]:
        raise InputError(f'the lower bound of "{instrument}" must be below the upper one.')
    node = read_expression(model.structure.file, objective, dated=False)
    utility = Formula(model.structure.file, node, place_of(objective), model.values)
    if discount is None and periods is None:
        return _maximise(_in_steady_state(model, utility, instrument), instrument, bounds)
    if discount is None or periods is None or not 0 < discount < 1:
        raise InputError("a transition's welfare needs periods, and a discount between 0 and 1.")
    welfare = _over_transition(model, utility, instrument, discount, periods)
    return _maximise(welfare, instrument, bounds)


def _in_steady_state(model: Model, utility: Formula, instrument: str) -> Callable[[float], float]:
    def welfare(value: float) -> float:
        steady = model.solve_steady(model.values | {instrument: value})
        model.structure.require_same_calibration(model.values, steady)
        return utility.at_rest(steady)

    return welfare


def _over_transition(
    model: Model, utility: Formula, instrument: str, discount: float, periods: int
) -> Callable[[float], float]:
    guess: Array | None = None

    def welfare(value: float) -> float:
        nonlocal guess
        experiment = Experiment(model.structure, model.values, periods, {instrument: value}, None)
        conditions = experiment.between_steady_states(model.solve_steady, None)
        paths = perfect_foresight(model.structure.equations, conditions, guess).frame()
        paths = paths.loc[1:periods]
        guess = paths[list(model.endogenous)].to_numpy()
        during = discount ** np.arange(periods) @ utility.along(paths).to_numpy()
        after = discount**periods / (1 - discount) * utility.at_rest(conditions.terminal)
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
