"""A Program with one solve's demands, caps and taxes, and the answer to it."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from .program import Floats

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


@dataclass(frozen=True)
class Solution:
    values: Floats
    duals: Floats
    reduced_costs: Floats
    basis: Basis
