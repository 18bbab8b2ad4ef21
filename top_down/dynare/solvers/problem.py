"""A square system: one period or many, with some arguments unknown and the others given."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .algebra import Array, Indices
from .compiled import Compiled

_TOLERANCE = 1e-12
_LARGEST_SLACK = 1e-8


class Layout:
    """Where the unknowns stand among the arguments, and their derivatives in the Jacobian.

    `slots` has the number of the unknown for each period and argument, or -1 where it is given.
    `kept` picks some of the equations; it needs a single period.
    """

    def __init__(self, compiled: Compiled, slots: Indices, kept: Indices | None = None) -> None:
        self.compiled, self.slots = compiled, slots
        equations, arguments = compiled.pattern
        periods, count = len(slots), len(compiled.labels)
        self.kept = np.arange(periods * count) if kept is None else kept
        self.all_rows = (equations + count * np.arange(periods)[:, None]).ravel()
        numbering = np.full(periods * count, -1)
        numbering[self.kept] = np.arange(self.kept.size)
        rows, columns = numbering[self.all_rows], slots[:, arguments].ravel()
        entries = np.flatnonzero((rows >= 0) & (columns >= 0))
        rows, columns = rows[entries], columns[entries]
        self.idle = np.flatnonzero(np.bincount(rows, minlength=self.kept.size) == 0)
        """The equations in which no unknown stands."""
        self.partners = _partners(rows, columns, self.kept.size // periods)
        """For each equation of a period, an unknown of its own."""
        self._arrange(entries, rows, columns)

    def _arrange(self, entries: Indices, rows: Indices, columns: Indices) -> None:
        """By column, with a stored zero wherever an equation lacks its partner.

        SuperLU can corrupt memory if a matrix is singular by its pattern alone. Now none is.
        """
        size = self.kept.size
        period, equation = np.divmod(np.arange(size), self.partners.size)
        partners = period * self.partners.size + self.partners[equation]
        lacking = np.setdiff1d(np.arange(size), rows[columns == partners[rows]], assume_unique=True)
        rows, columns = np.append(rows, lacking), np.append(columns, partners[lacking])
        order = np.lexsort((rows, columns))
        self._entries = np.append(entries, np.full(lacking.size, -1))[order]
        self._rows = rows[order].astype(np.int32)
        self._starts = np.searchsorted(columns[order], np.arange(size + 1)).astype(np.int32)

    def matrix(self, derivatives: Array) -> Any:
        return square_matrix(np.append(derivatives, 0.0)[self._entries], self._rows, self._starts)

    def pattern(self) -> Any:
        return square_matrix(np.ones(self._rows.size), self._rows, self._starts)

    def by_equation(self, entries: Array) -> Array:
        size = len(self.slots) * len(self.compiled.labels)
        return np.bincount(self.all_rows, entries.ravel(), size)[self.kept].astype(float)


def square_matrix(entries: Array, rows: Any, column_starts: Any) -> Any:
    from scipy.sparse import csc_array

    return csc_array((entries, rows, column_starts), shape=(len(column_starts) - 1,) * 2)


def _partners(rows: Indices, columns: Indices, size: int) -> Indices:
    """A matching within the first period, made complete with what is left over on each side."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_bipartite_matching

    first = (rows < size) & (columns < size)
    places = rows[first].astype(np.int32), columns[first].astype(np.int32)
    pattern = csr_array((np.ones(first.sum()), places), shape=(size, size))
    partners = np.asarray(maximum_bipartite_matching(pattern, perm_type="column"), dtype=np.intp)
    partners[partners < 0] = np.setdiff1d(np.arange(size), partners)
    return partners


@dataclass(frozen=True)
class Problem:
    layout: Layout
    givens: Array
    """The arguments, a row per period. Those in the unknowns' slots are not read."""
    constants: Array
    target: Array | float = 0.0

    def arguments(self, point: Array) -> Array:
        return np.where(self.layout.slots >= 0, point[self.layout.slots], self.givens)

    def residuals(self, point: Array) -> Array:
        values = self.layout.compiled.values(self.arguments(point), self.constants)
        return values.ravel()[self.layout.kept] - self.target

    def linearise(self, point: Array) -> tuple[Any, Array]:
        """The sparse Jacobian, and the residual that each equation may keep.

        That is 1e-12 of the size of its terms, whatever their units, with a floor for variables
        that are zero. An infinite derivative, as of a root at zero, is left out of the Jacobian.
        """
        layout, arguments = self.layout, self.arguments(point)
        derivatives = layout.compiled.derivatives(arguments, self.constants)
        derivatives[~np.isfinite(derivatives)] = 0.0
        terms = layout.by_equation(np.abs(derivatives * arguments[:, layout.compiled.pattern[1]]))
        floor = np.minimum(_TOLERANCE * layout.by_equation(np.abs(derivatives)), _LARGEST_SLACK)
        tolerance = np.nan_to_num(_TOLERANCE * terms + floor, posinf=0.0)
        return layout.matrix(derivatives), tolerance

    def holds(self, point: Array, leniency: float = 1.0) -> bool:
        return bool((np.abs(self.residuals(point)) <= leniency * self.linearise(point)[1]).all())
