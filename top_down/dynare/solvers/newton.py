"""Newton's method on a sparse system, and continuation from one system to another."""

from typing import Any, NamedTuple

import numpy as np

from .algebra import Array, Indices
from .problem import Problem, square_matrix

_STEP_FRACTIONS = 0.5 ** np.arange(14)
_BLIND_STEPS = 4
_ROUNDING = 1e-13
_CONTRACTION = 0.15
_CHORD_STEPS = 20
_LONGEST_POLISH = 1e-7
_SINGULAR = 1e13
_SHORTEST_STRIDE = 1e-3
_FAILED_STRIDES = 40


class Attempt(NamedTuple):
    point: Array
    """The solution, or where the search ended."""
    solved: bool
    suspects: Indices | None = None
    """The equations that could not be solved, where that is known."""


def equilibrate(matrix: Any, point: Array) -> tuple[Any, Array, Array]:
    """The matrix with rows and columns of size one, and the factors of its rows and columns."""
    columns = np.repeat(np.arange(point.size), np.diff(matrix.indptr))

    def inverse_sums(positions: Any, entries: Array) -> Array:
        sums = np.bincount(positions, np.abs(entries), point.size)
        return 1 / np.where(sums > 1e-300, sums, 1.0)

    row_scale = inverse_sums(matrix.indices, matrix.data * np.maximum(np.abs(point), 1)[columns])
    entries = matrix.data * row_scale[matrix.indices]
    column_scale = inverse_sums(columns, entries)
    scaled = square_matrix(entries * column_scale[columns], matrix.indices, matrix.indptr)
    return scaled, row_scale, column_scale


class _Factors:
    """Raises RuntimeError if the matrix is exactly singular."""

    def __init__(self, matrix: Any, point: Array) -> None:
        from scipy.sparse.linalg import splu

        scaled, self._row_scale, self._column_scale = equilibrate(matrix, point)
        self._factors = splu(scaled, relax=1, panel_size=1)  # too sparse to gain from panels

    def step(self, residuals: Array) -> Array:
        step: Array = -self._column_scale * self._factors.solve(self._row_scale * residuals)
        return step

    def amplification(self) -> float:
        """About the condition number: what the inverse makes of an arbitrary vector of size one."""
        probe = np.cos(np.arange(self._row_scale.size) ** 2.0)
        return float(np.abs(self._factors.solve(probe)).max())


@np.errstate(all="ignore")
def is_isolated(problem: Problem, point: Array) -> bool:
    """Whether the equations pin the unknowns down here."""
    try:
        return _Factors(problem.linearise(point)[0], point).amplification() < _SINGULAR
    except RuntimeError:
        return False


@np.errstate(all="ignore")
def newton(problem: Problem, point: Array, iterations: int = 60) -> Attempt:
    residuals, factors, blind_steps = problem.residuals(point), None, 0
    for _ in range(iterations):
        if not np.isfinite(residuals).all():
            break
        matrix, tolerance = problem.linearise(point)
        solved = bool((np.abs(residuals) <= tolerance).all())
        if factors is None or not solved:
            try:
                factors = _Factors(matrix, point)
            except RuntimeError:
                return Attempt(point, solved)
        if solved:
            return Attempt(_polish(problem, point, factors.step(residuals), tolerance), True)
        trial = _search(problem, point, factors, residuals)
        blind_steps += trial.next_step is None
        if blind_steps > _BLIND_STEPS or trial.point is point:
            break
        point, residuals, *_ = _chord(problem, trial, factors, tolerance)
    return Attempt(point, False)


class _Trial(NamedTuple):
    point: Array
    residuals: Array
    next_step: Array | None = None
    """By the same factors. None if it would be no shorter than the last."""
    contraction: float = np.inf
    """Its length over the last one's."""


def _search(problem: Problem, point: Array, factors: _Factors, residuals: Array) -> _Trial:
    """Shorten the step until the next one would be shorter: a test that no unit affects.

    At a kink none may pass. The longest step that can be evaluated is then taken blind.
    """
    step, scale = factors.step(residuals), np.maximum(np.abs(point), 1)
    length, blind = np.hypot.reduce(step / scale), None
    for fraction in _STEP_FRACTIONS:
        trial = point + fraction * step
        if not np.isfinite(after := problem.residuals(trial)).all():
            # Rounding can take a variable that is zero just below it, where it has no power.
            trial = np.where((trial < 0) & (trial > -_ROUNDING * scale), 0.0, trial)
            after = problem.residuals(trial)
        if np.isfinite(after).all() and np.isfinite(trial).all():
            following = factors.step(after)
            if (left := np.hypot.reduce(following / scale)) <= (1 - fraction / 4) * length:
                return _Trial(trial, after, following, left / length)
            blind = blind or _Trial(trial, after)
    return blind or _Trial(point, residuals)


def _chord(problem: Problem, trial: _Trial, factors: _Factors, tolerance: Array) -> _Trial:
    """Go on with the same factors while the steps shrink fast. Each costs a tenth of new ones.

    It aims well within the tolerance, since these steps do not double the digits as Newton's do.
    """
    scale = np.maximum(np.abs(trial.point), 1)
    for _ in range(_CHORD_STEPS):
        if trial.next_step is None or not trial.contraction <= _CONTRACTION:
            break
        if (np.abs(trial.residuals) <= tolerance / 100).all():
            break
        point = trial.point + trial.next_step
        residuals = problem.residuals(point)
        step = factors.step(residuals)
        contraction = np.abs(step / scale).max() / np.abs(trial.next_step / scale).max()
        if not contraction < 1:
            break
        trial = _Trial(point, residuals, step, contraction)
    return trial


def _polish(problem: Problem, point: Array, step: Array, tolerance: Array) -> Array:
    """One more step gives the last digits. A long one comes from a singular Jacobian."""
    short = (np.abs(step) <= _LONGEST_POLISH * np.maximum(np.abs(point), 1)).all()
    holds = short and (np.abs(problem.residuals(point + step)) <= tolerance).all()
    return point + step if holds else point


@np.errstate(all="ignore")
def follow(start: Problem, end: Problem, point: Array, longest: float = 1.0) -> Attempt:
    """Homotopy: move the givens from `start` to `end`, and the point's residuals to zero."""
    residuals = start.residuals(point)
    reached, stride, failures = 0.0, min(longest, 0.5), 0
    slope = np.zeros_like(point)
    while reached < 1 and np.isfinite(residuals).all():
        goal = 1.0 if reached + stride > 1 - _ROUNDING else reached + stride
        between = Problem(
            end.layout,
            end.givens + (1 - goal) * (start.givens - end.givens),
            end.constants + (1 - goal) * (start.constants - end.constants),
            (1 - goal) * residuals,
        )
        ahead = point + (goal - reached) * slope
        guess = ahead if np.isfinite(between.residuals(ahead)).all() else point
        if (attempt := newton(between, guess, iterations=15)).solved:
            slope = (attempt.point - point) / (goal - reached)
            point, reached, stride = attempt.point, goal, min(2 * stride, longest)
            continue
        stride, failures = (goal - reached) / 2, failures + 1
        if stride < _SHORTEST_STRIDE * longest or failures > _FAILED_STRIDES:
            break
    return Attempt(point, reached == 1)
