"""Deterministic paths: all periods stacked under perfect foresight, or one after the other."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ....data.arrays import Floats
from ....data.errors import SolveError
from .. import limits
from ..language.source import refusal
from .algebra import Indices, Values
from .equations import Equations
from .newton import homotopy, newton, solve_blockwise
from .system import Attempt, Layout, System, describe_failure, describe_singularity, is_isolated

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Conditions:
    """The given values of a deterministic simulation."""

    history: Floats
    """All variables, a row per period up to period 0, as far back as the longest lag."""
    exogenous: Floats
    """The exogenous variables, a row per period from 1."""
    terminal: Values
    """The parameters, and the variables after the last period, which `steady_state()` takes."""


@dataclass(frozen=True)
class Simulation:
    """The paths of a model without leads, as far as they could be solved."""

    paths: pd.DataFrame
    """The endogenous and then the exogenous variables, from period 0 to the last solved."""
    failure: str | None = None
    """The reason why the next period could not be solved, or None if all were solved."""


def history_length(equations: Equations) -> int:
    return max(equations.lags.values(), default=1)


def longest_path(equations: Equations) -> int:
    """Return the most periods that the limits allow for these equations."""
    return min(limits.PERIODS, limits.PATH_VALUES // len(equations.dynamic.dated))


def check_length(equations: Equations, place: str, periods: int) -> None:
    if not 1 <= periods <= limits.PERIODS:
        raise refusal(place, f"the number of periods must be from 1 to {limits.PERIODS:,}.")
    if periods > longest_path(equations):
        reason = f"periods times variables, with leads and lags, exceed {limits.PATH_VALUES:,}."
        raise refusal(place, reason)


class _Grid:
    """Every variable in every period that the equations can reach."""

    def __init__(self, equations: Equations, conditions: Conditions) -> None:
        equations.require_parameters(conditions.terminal)
        self.equations, self.periods = equations, len(conditions.exogenous)
        self.first, self.count = len(conditions.history), len(equations.endogenous)
        self.terminal = np.array([conditions.terminal[name] for name in equations.variables])
        ahead = self.periods + max(equations.leads.values(), default=0)
        self.values = np.vstack([conditions.history, np.tile(self.terminal, (ahead, 1))])
        self.values[self.first : self.first + self.periods, self.count :] = conditions.exogenous
        self.constants = equations.dynamic.constants(conditions.terminal)

    def arguments(self, rows: Indices) -> Floats:
        dynamic = self.equations.dynamic
        return np.asarray(self.values[rows[:, None] + dynamic.shifts, dynamic.columns])

    def layout(self, periods: int) -> Layout:
        dynamic = self.equations.dynamic
        dates = np.arange(periods)[:, None] + dynamic.shifts
        unknown = (dates >= 0) & (dates < periods) & (dynamic.columns < self.count)
        return Layout(dynamic, np.where(unknown, dates * self.count + dynamic.columns, -1))

    def until(self, last: int) -> pd.DataFrame:
        """Return the paths from period 0 to `last`."""
        import pandas as pd

        rows = self.values[self.first - 1 : self.first + last]
        periods = pd.RangeIndex(last + 1, name="period")
        return pd.DataFrame(rows, periods, list(self.equations.variables))

    def failure(self, system: System, attempt: Attempt, what: str) -> str | None:
        """Return why an attempt is not the one solution, or None if it is."""
        place, unknowns = self.equations.place, self.equations.endogenous
        if not attempt.solved:
            lines = describe_failure(system, attempt, unknowns)
            return f"{place}: found no solution for {what}:{lines}"
        if not is_isolated(system, attempt.point):
            reason = describe_singularity(system, attempt.point, unknowns)
            return f"{place}: the solution for {what} is not unique. {reason}"
        return None


def perfect_foresight(
    equations: Equations, conditions: Conditions, guess: Floats | None = None
) -> pd.DataFrame:
    """Solve for the paths in periods 0 to T, and T+1 if there are leads.

    `guess` has the endogenous variables' values in periods 1 to T.
    """
    if not equations.looks_ahead:
        simulation = simulate(equations, conditions)
        if simulation.failure:
            raise SolveError(simulation.failure)
        return simulation.paths
    grid = _Grid(equations, conditions)
    rows = grid.first + np.arange(grid.periods)
    system = System(grid.layout(grid.periods), grid.arguments(rows), grid.constants)
    _refuse_idle_equations(system.layout)
    resting = grid.values[rows, : grid.count].ravel()
    attempt = newton(system, resting if guess is None else guess.ravel(), iterations=30)
    if not attempt.solved:
        givens = np.tile(equations.dynamic.steady_arguments(conditions.terminal), (grid.periods, 1))
        attempt = homotopy(System(system.layout, givens, grid.constants), system, resting)
    if failure := grid.failure(system, attempt, "the path under perfect foresight"):
        raise SolveError(failure)
    grid.values[rows, : grid.count] = attempt.point.reshape(grid.periods, -1)
    return grid.until(grid.periods + 1)


def _refuse_idle_equations(layout: Layout) -> None:
    """Refuse an equation with no unknown in some period, such as one in leads alone in the last."""
    labels = layout.compiled.labels
    if layout.idle.size:
        period, equation = divmod(int(layout.idle[0]), len(labels))
        raise SolveError(
            f"In period {period + 1}, {labels[equation]} holds only given values, so the path is "
            "not determined. Write it with an endogenous variable of the present period."
        )


def simulate(equations: Equations, conditions: Conditions) -> Simulation:
    """Solve a model without leads period by period, each from the solution of the one before.

    Period 1 starts from period 0, with terminal values in the gaps.
    """
    grid = _Grid(equations, conditions)
    layout = grid.layout(1)
    guess = np.nan_to_num(grid.values[grid.first - 1, : grid.count])
    guess = np.where(guess == 0, grid.terminal[: grid.count], guess)
    for period in range(1, grid.periods + 1):
        row = grid.first + period - 1
        system = System(layout, grid.arguments(np.array([row])), grid.constants)
        if not (attempt := newton(system, guess)).solved:
            attempt = solve_blockwise(system, guess, search_far=False)
        if failure := grid.failure(system, attempt, f"period {period}"):
            if period == 1 and (blank := np.array(equations.endogenous)[guess == 0]).size:
                failure += f"\nA starting value other than zero may help: {', '.join(blank[:20])}."
            return Simulation(grid.until(period - 1), failure)
        grid.values[row, : grid.count] = guess = attempt.point
    return Simulation(grid.until(grid.periods))
