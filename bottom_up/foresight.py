"""Solves a Problem with perfect foresight, or period by period within a moving window."""

from dataclasses import replace

import numpy as np

from .conflicts import InfeasibleError
from .highs import optimise
from .infeasibility import conflicts
from .problem import Basis, Mask, Problem, Solution
from .program import Integers, Program

_CONFLICT = "These cannot all hold:"


def plan(
    program: Program,
    problem: Problem,
    column_period: Integers,
    start: Basis | None = None,
    followed: Mask | None = None,
) -> Solution:
    """Raises InfeasibleError. `followed` are the columns fixed at the reference's values."""
    if program.foresight is not None:
        return _myopic(program, problem, column_period, program.foresight, followed)
    if (solution := optimise(problem, start)) is None:
        heading = f"The energy model is infeasible. {_CONFLICT}"
        raise InfeasibleError(heading, conflicts(program, problem, followed))
    return solution


def _myopic(
    program: Program,
    problem: Problem,
    column_period: Integers,
    foresight: int,
    followed: Mask | None,
) -> Solution:
    """Each period's decisions and prices are those of the window that starts with it.

    A window holds the periods that end within `foresight` years, and at least one. Its end is
    treated as the horizon: plant pays its annuity only until then, and no later limit is known.
    """
    periods = program.coordinates["year"]
    row_period = np.array([label[2] for label in program.row_labels])
    values, duals = np.zeros(len(problem.cost)), np.zeros(len(row_period))
    seen = np.zeros(len(row_period), dtype=bool)
    for before, period in zip([0, *periods], periods, strict=False):
        end = max(p for p in periods if p <= max(before + foresight, period))
        unseen, cost = column_period > end, problem.cost.copy()
        cost[: len(program.cost)] -= program.present_costs(after=end)[:-1]
        window, given = replace(problem, cost=cost), (column_period < period) | unseen
        window = window.without(row_period > end).fixing(given, values * ~unseen, seen)
        if (solution := optimise(window)) is None:
            heading = (
                f"The energy model is infeasible in {period}, having looked only {foresight} "
                f"years ahead until then. {_CONFLICT}"
            )
            raise InfeasibleError(heading, conflicts(program, window, followed))
        values, seen = solution.values, row_period <= end
        duals = np.where(row_period >= period, solution.duals, duals)
    assert solution is not None
    return replace(solution, duals=duals)
