"""Newton's method on a sparse system, and its two fallbacks: homotopy, and block by block."""

from collections.abc import Iterator
from graphlib import TopologicalSorter
from itertools import islice
from typing import NamedTuple

import numpy as np

from ....data.arrays import Floats
from .algebra import Indices
from .system import Attempt, Factors, Layout, System

_STEP_FRACTIONS = 0.5 ** np.arange(14)
_BLIND_STEPS = 4
_ROUNDING = 1e-13
_CONTRACTION = 0.15
_CHORD_STEPS = 20
_LONGEST_POLISH = 1e-7
_SHORTEST_STRIDE = 1e-3
_FAILED_STRIDES = 40

_LARGEST_DENSE = 500
_DRAWS = 50


@np.errstate(all="ignore")
def newton(system: System, point: Floats, iterations: int = 60) -> Attempt:
    """Solve a system from `point` by damped Newton steps."""
    residuals, factors, blind_steps = system.residuals(point), None, 0
    for _ in range(iterations):
        if not np.isfinite(residuals).all():
            break
        matrix, tolerance = system.linearise(point)
        solved = bool((np.abs(residuals) <= tolerance).all())
        if factors is None or not solved:
            try:
                factors = Factors(matrix, point)
            except RuntimeError:
                return Attempt(point, solved)
        if solved:
            return Attempt(_polish(system, point, factors.step(residuals), tolerance), True)
        trial = _line_search(system, point, factors, residuals)
        blind_steps += trial.next_step is None
        if blind_steps > _BLIND_STEPS or trial.point is point:
            break
        point, residuals, *_ = _chord(system, trial, factors, tolerance)
    return Attempt(point, False)


class _Trial(NamedTuple):
    point: Floats
    residuals: Floats
    next_step: Floats | None = None
    """The step from here with the same factors, or None if it is no shorter than the last."""
    contraction: float = np.inf
    """The length of the next step over that of the last."""


def _line_search(system: System, point: Floats, factors: Factors, residuals: Floats) -> _Trial:
    """Shorten the step until the next step would be shorter, which is a test that no unit affects.

    At a kink no length may pass. The longest step that can be evaluated is then taken blind.
    """
    step, scale = factors.step(residuals), np.maximum(np.abs(point), 1)
    length, blind = np.hypot.reduce(step / scale), None
    for fraction in _STEP_FRACTIONS:
        trial = point + fraction * step
        if not np.isfinite(after := system.residuals(trial)).all():
            # Rounding can take a variable that is zero just below it, where it has no power.
            trial = np.where((trial < 0) & (trial > -_ROUNDING * scale), 0.0, trial)
            after = system.residuals(trial)
        if np.isfinite(after).all() and np.isfinite(trial).all():
            following = factors.step(after)
            if (left := np.hypot.reduce(following / scale)) <= (1 - fraction / 4) * length:
                return _Trial(trial, after, following, left / length)
            blind = blind or _Trial(trial, after)
    return blind or _Trial(point, residuals)


def _chord(system: System, trial: _Trial, factors: Factors, tolerance: Floats) -> _Trial:
    """Reuse the factors while the steps shrink fast, at a tenth of the cost of a Newton step.

    These steps do not double the digits as Newton's do, so they aim well within the tolerance.
    """
    scale = np.maximum(np.abs(trial.point), 1)
    for _ in range(_CHORD_STEPS):
        if trial.next_step is None or not trial.contraction <= _CONTRACTION:
            break
        if (np.abs(trial.residuals) <= tolerance / 100).all():
            break
        point = trial.point + trial.next_step
        residuals = system.residuals(point)
        step = factors.step(residuals)
        contraction = np.abs(step / scale).max() / np.abs(trial.next_step / scale).max()
        if not contraction < 1:
            break
        trial = _Trial(point, residuals, step, contraction)
    return trial


def _polish(system: System, point: Floats, step: Floats, tolerance: Floats) -> Floats:
    """Take one more step for the last digits, unless a singular Jacobian makes the step long."""
    short = (np.abs(step) <= _LONGEST_POLISH * np.maximum(np.abs(point), 1)).all()
    holds = short and (np.abs(system.residuals(point + step)) <= tolerance).all()
    return point + step if holds else point


@np.errstate(all="ignore")
def homotopy(start: System, end: System, point: Floats, longest: float = 1.0) -> Attempt:
    """Solve `end` by moving the givens there from `start`, and the point's residuals to zero.

    `longest` is the largest share of the way that one stride may cover.
    """
    residuals = start.residuals(point)
    reached, stride, failures = 0.0, min(longest, 0.5), 0
    slope = np.zeros_like(point)
    while reached < 1 and np.isfinite(residuals).all():
        goal = 1.0 if reached + stride > 1 - _ROUNDING else reached + stride
        between = System(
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


def solve_blockwise(system: System, point: Floats, *, search_far: bool) -> Attempt:
    """Solve one period's equations block by block, which needs far less of the starting values.

    With `search_far`, a block may be searched for a root far from the start.
    """
    layout, point = system.layout, point.copy()
    for rows, unknowns in _blocks(layout):
        numbering = np.full(point.size + 1, -1)  # the last is for the slots that are -1
        numbering[unknowns] = np.arange(unknowns.size)
        part = Layout(layout.compiled, numbering[layout.slots], layout.kept[rows])
        block = System(part, system.arguments(point), system.constants)
        attempt = _solve_block(block, point[unknowns], search_far)
        point[unknowns] = attempt.point
        if not attempt.solved:
            return Attempt(point, False, rows)
    return newton(system, point)


def _blocks(layout: Layout) -> Iterator[tuple[Indices, Indices]]:
    """Yield the smallest sets of equations and unknowns that can be solved one after the other."""
    from scipy.sparse.csgraph import connected_components

    needs = layout.pattern()[:, layout.matching].tocoo()
    count, block_of_row = connected_components(needs, connection="strong")
    earlier: dict[int, set[int]] = {block: set() for block in range(count)}
    for block, other in zip(block_of_row[needs.row], block_of_row[needs.col], strict=True):
        if block != other:
            earlier[block].add(other)
    for block in TopologicalSorter(earlier).static_order():
        rows = np.flatnonzero(block_of_row == block)
        yield rows, layout.matching[rows]


def _solve_block(block: System, start: Floats, search_far: bool) -> Attempt:
    attempts = []
    for attempt in (
        each for point in _starts(block, start) for each in _attempts(block, point, search_far)
    ):
        if attempt.solved:
            return attempt
        attempts.append(attempt)
    misses = [np.hypot.reduce(block.residuals(attempt.point)) for attempt in attempts]
    return attempts[int(np.argmin(np.nan_to_num(misses, nan=np.inf)))]


def _starts(block: System, start: Floats) -> Iterator[Floats]:
    """Yield the start, then others for its zeros, which are often values that were not given."""
    yield start
    if not start.all():
        draws = np.random.default_rng(0).lognormal(size=(_DRAWS, start.size))
        others = (np.where(start == 0, fill, start) for fill in (1.0, *draws))
        yield from islice((x for x in others if np.isfinite(block.residuals(x)).all()), 2)


def _attempts(block: System, start: Floats, search_far: bool) -> Iterator[Attempt]:
    yield newton(block, start)
    if np.isfinite(block.residuals(start)).all():
        if search_far and start.size <= _LARGEST_DENSE:
            yield _trust_region(block, start)
        yield homotopy(block, block, start)


@np.errstate(all="ignore")
def _trust_region(block: System, start: Floats) -> Attempt:
    from scipy.optimize import least_squares

    def jacobian(point: Floats) -> Floats:
        return np.asarray(block.linearise(point)[0].toarray())

    try:
        found = least_squares(
            block.residuals, start, jacobian, x_scale="jac", gtol=None, xtol=1e-15, max_nfev=300
        ).x
    except ValueError:  # an overflow on the way
        return Attempt(start, False)
    return attempt if (attempt := newton(block, found)).solved else Attempt(found, False)
