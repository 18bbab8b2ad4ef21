"""Deterministic paths: all periods stacked under perfect foresight, or one after the other."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ....data.errors import SolveError
from .. import limits
from ..deferred import pd
from ..language.source import refusal
from ..tables import Table
from .algebra import Array, Indices, Values
from .blockwise import solve_blockwise
from .diagnosis import faults, indeterminacy
from .equations import Equations
from .newton import Attempt, follow, is_isolated, newton
from .problem import Layout, Problem


@dataclass(frozen=True)
class Conditions:
    history: Array
    """All variables, a row per period up to period 0, as far back as the longest lag."""
    exogenous: Array
    """A row per period from 1."""
    terminal: Values
    """The parameters, and each variable after the last period, which `steady_state()` takes."""


@dataclass(frozen=True)
class Simulation:
    paths: pd.DataFrame
    """From period 0 to the last that was solved: endogenous variables, then exogenous ones."""
    failure: str | None = None
    """Why the period after those could not be solved, or None if all were."""


def history_length(equations: Equations) -> int:
    return max(equations.lags.values(), default=1)


def longest_path(equations: Equations) -> int:
    """The most periods that the limits allow."""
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

    def arguments(self, rows: Indices) -> Array:
        dynamic = self.equations.dynamic
        return np.asarray(self.values[rows[:, None] + dynamic.shifts, dynamic.columns])

    def layout(self, periods: int) -> Layout:
        dynamic = self.equations.dynamic
        dates = np.arange(periods)[:, None] + dynamic.shifts
        unknown = (dates >= 0) & (dates < periods) & (dynamic.columns < self.count)
        return Layout(dynamic, np.where(unknown, dates * self.count + dynamic.columns, -1))

    def until(self, last: int) -> Table:
        rows = self.values[self.first - 1 : self.first + last]
        return Table({"period": range(last + 1)}, self.equations.variables, rows)

    def failure(self, problem: Problem, attempt: Attempt, what: str) -> str | None:
        place, unknowns = self.equations.place, self.equations.endogenous
        if not attempt.solved:
            return f"{place}: found no solution for {what}:{faults(problem, attempt, unknowns)}"
        if not is_isolated(problem, attempt.point):
            reason = indeterminacy(problem, attempt.point, unknowns)
            return f"{place}: the solution for {what} is not unique. {reason}"
        return None


def perfect_foresight(
    equations: Equations, conditions: Conditions, guess: Array | None = None
) -> Table:
    """Periods 0 to T, and T+1 if there are leads. `guess` has the endogenous values of 1 to T."""
    if not equations.looks_ahead:
        paths, failure = _period_by_period(equations, conditions)
        if failure:
            raise SolveError(failure)
        return paths
    grid = _Grid(equations, conditions)
    rows = grid.first + np.arange(grid.periods)
    problem = Problem(grid.layout(grid.periods), grid.arguments(rows), grid.constants)
    _refuse_idle_equations(problem.layout)
    resting = grid.values[rows, : grid.count].ravel()
    attempt = newton(problem, resting if guess is None else guess.ravel(), iterations=30)
    if not attempt.solved:
        givens = np.tile(equations.dynamic.at_rest(conditions.terminal), (grid.periods, 1))
        attempt = follow(Problem(problem.layout, givens, grid.constants), problem, resting)
    if failure := grid.failure(problem, attempt, "the path under perfect foresight"):
        raise SolveError(failure)
    grid.values[rows, : grid.count] = attempt.point.reshape(grid.periods, -1)
    return grid.until(grid.periods + 1)


def _refuse_idle_equations(layout: Layout) -> None:
    """An equation in leads alone says nothing in the last period, nor one in lags in the first."""
    labels = layout.compiled.labels
    if layout.idle.size:
        period, equation = divmod(int(layout.idle[0]), len(labels))
        raise SolveError(
            f"In period {period + 1}, {labels[equation]} holds only given values, so the path is "
            "not determined. Write it with an endogenous variable of the present period."
        )


def simulate(equations: Equations, conditions: Conditions) -> Simulation:
    paths, failure = _period_by_period(equations, conditions)
    return Simulation(paths.frame(), failure)


def _period_by_period(equations: Equations, conditions: Conditions) -> tuple[Table, str | None]:
    """Each period starts from the one before. Period 1 fills its gaps from the terminal values."""
    grid = _Grid(equations, conditions)
    layout = grid.layout(1)
    guess = np.nan_to_num(grid.values[grid.first - 1, : grid.count])
    guess = np.where(guess == 0, grid.terminal[: grid.count], guess)
    for period in range(1, grid.periods + 1):
        row = grid.first + period - 1
        problem = Problem(layout, grid.arguments(np.array([row])), grid.constants)
        if not (attempt := newton(problem, guess)).solved:
            attempt = solve_blockwise(problem, guess, roam=False)
        if failure := grid.failure(problem, attempt, f"period {period}"):
            if period == 1 and (blank := np.array(equations.endogenous)[guess == 0]).size:
                failure += f"\nA starting value other than zero may help: {', '.join(blank[:20])}."
            return grid.until(period - 1), failure
        grid.values[row, : grid.count] = guess = attempt.point
    return grid.until(grid.periods), None
