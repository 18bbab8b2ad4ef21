"""Finds which limits of an infeasible LP conflict.

The LP is solved again for the least that some rows must give way. The duals of that solve are a
proof of infeasibility, so the rows that have one are the rows in conflict.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np
from scipy import sparse

from .conflicts import OF_PHYSICS, OF_SCENARIO, OF_TABLES, Conflict, InfeasibleError, merged
from .highs import optimise
from .problem import Mask, Problem, Solution
from .program import Floats, Program

__all__ = ["Conflict", "InfeasibleError", "broken_rows", "conflicts"]

_GIVING_WAY = (OF_SCENARIO, OF_SCENARIO | OF_TABLES, OF_SCENARIO | OF_TABLES | OF_PHYSICS)
_CARRIERS = ("commodity_balance", "capacity_limit", "storage_balance")
"""Rows that, unless they hold a given amount, only carry a conflict along."""
_NOISE = 1e-9
_TOLERANCE = 1e-6
_LEEWAY = 1e-5
"""Given to every ceiling and floor, so that one which is only just kept has no dual."""


def broken_rows(program: Program, values: Floats, rows: Mask) -> list[Conflict]:
    """The limits among `rows` that given values break."""
    levels = program.matrix @ values
    excess = np.maximum(program.row_lower - levels, levels - program.row_upper) * rows
    broken = np.flatnonzero(np.nan_to_num(excess) > _LEEWAY).tolist()
    return merged(_row_conflict(program, row, excess[row], excess[row]) for row in broken)


def conflicts(program: Program, problem: Problem, followed: Mask | None = None) -> list[Conflict]:
    """The limits that cannot all hold: the scenario's, then the others by how much they matter.

    What the scenario asks gives way first, then the tables' limits, and physics last. `followed`
    are the columns fixed at the reference's values.
    """
    kinds = np.array([label[0] for label in program.row_labels])
    is_accounting = kinds == "emission_balance"
    is_relief = np.arange(len(problem.cost)) >= len(program.cost)  # it would hide part of the miss
    problem = replace(problem, upper=np.where(is_relief, 0.0, problem.upper))
    program, problem = _with_caps_as_rows(program, problem)
    caps = len(program.row_labels) - len(kinds)
    kinds = np.append(np.where(is_accounting, "", kinds), ["emission_balance"] * caps)
    for leeway, giving in product((_LEEWAY, 0.0), _GIVING_WAY):
        solution = optimise(_relaxed(problem, np.isin(kinds, list(giving)), leeway))
        if solution is not None and (solution.values[len(problem.cost) :] > _NOISE).any():
            rows = _rows_in_conflict(program, problem, solution, kinds != "", leeway)
            return merged([*rows, *_columns_in_conflict(program, solution, followed)])
    return []


def _with_caps_as_rows(program: Program, problem: Problem) -> tuple[Program, Problem]:
    """A yearly cap is a bound. As a row it can give way while emissions are still counted right."""
    emitted = program.emitted_columns
    is_capped = np.isinf(problem.lower[emitted]) & np.isfinite(problem.upper[emitted])
    columns, upper = emitted[is_capped], problem.upper.copy()
    upper[columns] = np.inf
    names, periods = program.coordinates["emission"], program.coordinates["year"]
    labels = [["emission_balance", names[e], periods[p]] for e, p in np.argwhere(is_capped)]
    labelled = replace(
        program,
        row_labels=program.row_labels + labels,
        row_places=np.append(program.row_places, np.full(len(labels), len(program.places))),
        places=[*program.places, ""],
    )
    caps = sparse.eye_array(len(upper), format="csr")[columns]
    return labelled, replace(
        problem,
        matrix=sparse.vstack([problem.matrix, caps], format="csc"),
        upper=upper,
        row_lower=np.append(problem.row_lower, np.full(len(columns), -np.inf)),
        row_upper=np.append(problem.row_upper, problem.upper[columns]),
    )


def _relaxed(problem: Problem, elastic: Mask, leeway: float) -> Problem:
    """The least sum of the amounts by which some rows are missed."""
    count = 2 * int(elastic.sum())
    slack = sparse.eye_array(len(elastic), format="csc")[:, np.flatnonzero(elastic)]
    is_limit = problem.row_lower < problem.row_upper
    return replace(
        problem,
        matrix=sparse.hstack([problem.matrix, slack, -slack], format="csc"),
        cost=np.append(np.zeros(len(problem.cost)), np.ones(count)),
        lower=np.append(problem.lower, np.zeros(count)),
        upper=np.append(problem.upper, np.full(count, np.inf)),
        row_lower=problem.row_lower - leeway * is_limit,
        row_upper=problem.row_upper + leeway * is_limit,
    )


def _rows_in_conflict(
    program: Program, problem: Problem, solution: Solution, limits: Mask, leeway: float
) -> Iterator[Conflict]:
    values = solution.values[: len(problem.cost)]
    levels, sizes = problem.matrix @ values, abs(problem.matrix) @ abs(values) / 2
    missed = np.maximum(problem.row_lower - levels, levels - problem.row_upper)
    missed = np.where(missed > max(10 * leeway, _NOISE), missed, 0.0)
    bounds = np.where(np.isfinite(problem.row_upper), problem.row_upper, problem.row_lower)
    kinds = np.array([label[0] for label in program.row_labels])
    carriers = np.isin(kinds, _CARRIERS)
    if missed[carriers].any():  # physics gave way, perhaps as no capacity is available in a slice
        carriers &= (kinds != "capacity_limit") | ((problem.matrix < 0).sum(axis=1) > 0)
    for row in np.flatnonzero(limits & (abs(solution.duals) > _TOLERANCE)).tolist():
        if not carriers[row] or missed[row] or bounds[row]:
            size = abs(bounds[row]) + (0.0 if carriers[row] else sizes[row])
            yield _row_conflict(program, row, missed[row], abs(solution.duals[row]) * size)


def _columns_in_conflict(
    program: Program, solution: Solution, followed: Mask | None
) -> Iterator[Conflict]:
    pulls = abs(solution.reduced_costs * solution.values)[: len(program.cost)]
    if followed is not None:
        if (pull := pulls[followed].sum()) > _TOLERANCE:
            yield Conflict("follows", "", (), pull=pull)
        pulls = pulls * ~followed
    for demand, period in np.argwhere(pulls[program.demand_columns] > _TOLERANCE):
        name, year = program.coordinates["demand"][demand], program.coordinates["year"][period]
        yield Conflict("demand", name, (year,), pull=pulls[program.demand_columns[demand, period]])


def _row_conflict(program: Program, row: int, shortfall: float, pull: float) -> Conflict:
    kind, name, period = program.row_labels[row][:3]
    return Conflict(kind, name, (period,), program.places[program.row_places[row]], shortfall, pull)
