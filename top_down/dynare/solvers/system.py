"""A square system of equations over one period or many: its Jacobian, and why it may fail."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ....data.arrays import Floats
from .. import limits
from .algebra import Compiled, Indices

_TOLERANCE = 1e-12
_LARGEST_SLACK = 1e-8
_SINGULAR = 1e13
_SHOWN = 5


class Layout:
    """The places of the unknowns among the arguments, and of their derivatives in the Jacobian.

    `slots` has the number of the unknown for each period and argument, or -1 where it is given.
    `kept` picks some of the equations, and needs a single period.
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
        """The equations that have no unknown."""
        self.matching = _matching(rows, columns, self.kept.size // periods)
        """The unknown that is matched to each equation of a period."""
        self._arrange(entries, rows, columns)

    def _arrange(self, entries: Indices, rows: Indices, columns: Indices) -> None:
        """Sort the entries by column, and store a zero where an equation lacks its matched unknown.

        SuperLU can corrupt memory if a matrix is singular by its pattern alone. With the zeros,
        none is.
        """
        size = self.kept.size
        period, equation = np.divmod(np.arange(size), self.matching.size)
        matching = period * self.matching.size + self.matching[equation]
        lacking = np.setdiff1d(np.arange(size), rows[columns == matching[rows]], assume_unique=True)
        rows, columns = np.append(rows, lacking), np.append(columns, matching[lacking])
        order = np.lexsort((rows, columns))
        self._entries = np.append(entries, np.full(lacking.size, -1))[order]
        self._rows = rows[order].astype(np.int32)
        self._starts = np.searchsorted(columns[order], np.arange(size + 1)).astype(np.int32)

    def matrix(self, derivatives: Floats) -> Any:
        return _square_matrix(np.append(derivatives, 0.0)[self._entries], self._rows, self._starts)

    def pattern(self) -> Any:
        return _square_matrix(np.ones(self._rows.size), self._rows, self._starts)

    def by_equation(self, entries: Floats) -> Floats:
        """Sum the Jacobian's entries for each kept equation."""
        size = len(self.slots) * len(self.compiled.labels)
        return np.bincount(self.all_rows, entries.ravel(), size)[self.kept].astype(float)


def _square_matrix(entries: Floats, rows: Any, column_starts: Any) -> Any:
    from scipy.sparse import csc_array

    return csc_array((entries, rows, column_starts), shape=(len(column_starts) - 1,) * 2)


def _matching(rows: Indices, columns: Indices, size: int) -> Indices:
    """Match the first period's equations to unknowns, and then pair off what is left over."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_bipartite_matching

    first = (rows < size) & (columns < size)
    places = rows[first].astype(np.int32), columns[first].astype(np.int32)
    pattern = csr_array((np.ones(first.sum()), places), shape=(size, size))
    matching = np.asarray(maximum_bipartite_matching(pattern, perm_type="column"), dtype=np.intp)
    matching[matching < 0] = np.setdiff1d(np.arange(size), matching)
    return matching


@dataclass(frozen=True)
class System:
    """Equations in which some arguments are unknown. A `point` holds the unknowns' values."""

    layout: Layout
    givens: Floats
    """The arguments, a row per period. Those in the unknowns' slots are not read."""
    constants: Floats
    target: Floats | float = 0.0

    def arguments(self, point: Floats) -> Floats:
        return np.where(self.layout.slots >= 0, point[self.layout.slots], self.givens)

    def residuals(self, point: Floats) -> Floats:
        values = self.layout.compiled.values(self.arguments(point), self.constants)
        return values.ravel()[self.layout.kept] - self.target

    def linearise(self, point: Floats) -> tuple[Any, Floats]:
        """Return the sparse Jacobian, and each equation's tolerance.

        The tolerance is 1e-12 of the size of the equation's terms, whatever their units, with a
        floor for variables that are zero. An infinite derivative, as of a root at zero, is left out
        of the Jacobian.
        """
        layout, arguments = self.layout, self.arguments(point)
        derivatives = layout.compiled.derivatives(arguments, self.constants)
        derivatives[~np.isfinite(derivatives)] = 0.0
        terms = layout.by_equation(np.abs(derivatives * arguments[:, layout.compiled.pattern[1]]))
        floor = np.minimum(_TOLERANCE * layout.by_equation(np.abs(derivatives)), _LARGEST_SLACK)
        tolerance = np.nan_to_num(_TOLERANCE * terms + floor, posinf=0.0)
        return layout.matrix(derivatives), tolerance

    def failing(self, point: Floats, leniency: float) -> Indices:
        """Return the equations that miss by more than `leniency` times their tolerance."""
        holds = np.abs(self.residuals(point)) <= leniency * self.linearise(point)[1]
        return np.flatnonzero(~holds)


class Attempt(NamedTuple):
    """The outcome of a search for a system's solution."""

    point: Floats
    """The solution, or where the search ended."""
    solved: bool
    suspects: Indices | None = None
    """The equations that could not be solved, where that is known."""


def _equilibrate(matrix: Any, point: Floats) -> tuple[Any, Floats, Floats]:
    """Scale a matrix's rows and columns to size one, and return it with both sets of factors."""
    columns = np.repeat(np.arange(point.size), np.diff(matrix.indptr))

    def inverse_sums(positions: Any, entries: Floats) -> Floats:
        sums = np.bincount(positions, np.abs(entries), point.size)
        return 1 / np.where(sums > 1e-300, sums, 1.0)

    row_scale = inverse_sums(matrix.indices, matrix.data * np.maximum(np.abs(point), 1)[columns])
    entries = matrix.data * row_scale[matrix.indices]
    column_scale = inverse_sums(columns, entries)
    scaled = _square_matrix(entries * column_scale[columns], matrix.indices, matrix.indptr)
    return scaled, row_scale, column_scale


class Factors:
    """The LU factors of a Jacobian. An exactly singular one raises RuntimeError."""

    def __init__(self, matrix: Any, point: Floats) -> None:
        from scipy.sparse.linalg import splu

        scaled, self._row_scale, self._column_scale = _equilibrate(matrix, point)
        self._factors = splu(scaled, relax=1, panel_size=1)  # too sparse to gain from panels

    def step(self, residuals: Floats) -> Floats:
        step: Floats = -self._column_scale * self._factors.solve(self._row_scale * residuals)
        return step

    def amplification(self) -> float:
        """Estimate the condition number, by applying the inverse to a vector of size one."""
        probe = np.cos(np.arange(self._row_scale.size) ** 2.0)
        return float(np.abs(self._factors.solve(probe)).max())


@np.errstate(all="ignore")
def is_isolated(system: System, point: Floats) -> bool:
    """Return whether the Jacobian is regular at a point, so that no other solution is near."""
    try:
        return Factors(system.linearise(point)[0], point).amplification() < _SINGULAR
    except RuntimeError:
        return False


@np.errstate(all="ignore")
def describe_failure(system: System, attempt: Attempt, unknowns: Sequence[str]) -> str:
    """Name the equations that miss by most for their size, and the cause if it is plain."""
    residuals = system.residuals(attempt.point)
    misses = np.abs(residuals) / np.maximum(system.linearise(attempt.point)[1], 1e-300)
    misses[~np.isfinite(residuals)] = np.inf
    rows = np.arange(misses.size) if attempt.suspects is None else attempt.suspects
    failing = [row for row in rows[np.argsort(-misses[rows], kind="stable")] if misses[row] > 1]
    worst_periods: dict[int, int] = {}
    for row in failing:
        worst_periods.setdefault(row % len(system.layout.compiled.labels), row)
    lines = [
        _describe_miss(system, row, residuals[row]) for row in list(worst_periods.values())[:_SHOWN]
    ]
    if len(worst_periods) > _SHOWN:
        lines.append(f"\n  and {len(worst_periods) - _SHOWN} more")
    if unknowns and np.isfinite(residuals).all() and not is_isolated(system, attempt.point):
        lines.append(f"\n{describe_singularity(system, attempt.point, unknowns)}")
    return "".join(lines)


def _describe_miss(system: System, row: int, residual: float) -> str:
    labels = system.layout.compiled.labels
    period, equation = divmod(int(row), len(labels))
    when = f" in period {period + 1}" if len(system.givens) > 1 else ""
    if np.isfinite(residual):
        return f"\n  {labels[equation]} misses by {residual:.3g}{when}"
    return (
        f"\n  {labels[equation]} has no value{when}: it may divide by zero, or take "
        "the logarithm or a power of a negative number"
    )


def describe_singularity(system: System, point: Floats, unknowns: Sequence[str]) -> str:
    """Name the variables and equations in the null vectors of a singular Jacobian."""
    if point.size > limits.FIRST_ORDER_SIZE:
        return "The Jacobian is singular: an equation may repeat what others say."
    left, _, right = np.linalg.svd(_equilibrate(system.linearise(point)[0], point)[0].toarray())
    repeating = _involved(left[:, -1], system.layout.compiled.labels)
    return (
        f"The Jacobian is singular. It leaves open: {_involved(right[-1], unknowns)}. "
        f"These equations are not independent: {repeating}."
    )


def _involved(vector: Floats, names: Sequence[str]) -> str:
    order = np.argsort(-np.abs(vector), kind="stable")
    found = list(dict.fromkeys(names[i % len(names)] for i in order if abs(vector[i]) > 1e-6))
    more = f" and {len(found) - 2 * _SHOWN} more" if len(found) > 2 * _SHOWN else ""
    return ", ".join(found[: 2 * _SHOWN]) + more
