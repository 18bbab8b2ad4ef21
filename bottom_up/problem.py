"""A Program with one solve's demands, caps and taxes, and the answer to it."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..data.errors import InputError
from .policy import Policy, path_values
from .program import Floats, Program

Mask = NDArray[np.bool_]
Basis = tuple[NDArray[np.int8], NDArray[np.int8]]
"""HiGHS's status of each column and of each row."""


@dataclass(frozen=True)
class Problem:
    """Minimise cost @ x, with lower <= x <= upper and row_lower <= matrix @ x <= row_upper."""

    matrix: sparse.csc_array
    cost: Floats
    lower: Floats
    upper: Floats
    row_lower: Floats
    row_upper: Floats

    def rows_within(self, columns: Mask) -> Mask:
        """The rows that have no other columns."""
        return np.asarray(abs(self.matrix) @ ~columns == 0)

    def fixing(self, columns: Mask, values: Floats, checked: Mask | None = None) -> "Problem":
        """With some columns given.

        Rows that they settle are dropped, as rounding may break them: all such rows, or those among
        `checked`, which the values are known to keep.
        """
        fixed = replace(
            self,
            lower=np.where(columns, values, self.lower),
            upper=np.where(columns, values, self.upper),
        )
        settled = self.rows_within(columns)
        return fixed.without(settled if checked is None else settled & checked)

    def without(self, rows: Mask) -> "Problem":
        return replace(
            self,
            row_lower=np.where(rows, -np.inf, self.row_lower),
            row_upper=np.where(rows, np.inf, self.row_upper),
        )


def posed(program: Program, policy: Policy, demands: Floats) -> Problem:
    """`demands` are by demand and period."""
    count = len(program.cost)
    problem = Problem(
        matrix=program.matrix,
        cost=program.cost.copy(),
        lower=np.zeros(count),
        upper=np.full(count, np.inf),
        row_lower=program.row_lower,
        row_upper=program.row_upper,
    )
    periods = program.coordinates["year"]
    for demand, period in np.argwhere(~(np.isfinite(demands) & (demands >= 0))):
        name = program.coordinates["demand"][demand]
        raise InputError(f'The demand "{name}" in {periods[period]} is missing or negative.')
    problem.lower[program.demand_columns] = problem.upper[program.demand_columns] = demands
    problem.lower[program.emitted_columns] = -np.inf
    weights = dict(zip(periods, program.weights, strict=True))
    for emission, row in zip(program.coordinates["emission"], program.emitted_columns, strict=True):
        column = dict(zip(periods, row, strict=True))
        for period, cap in path_values(policy.caps.get(emission, {}), periods).items():
            problem.upper[column[period]] = cap
        for period, tax in path_values(policy.taxes.get(emission, {}), periods).items():
            problem.cost[column[period]] = weights[period] * tax
    return problem


@dataclass(frozen=True)
class Solution:
    values: Floats
    duals: Floats
    reduced_costs: Floats
    basis: Basis
