"""One period's equations solved block by block, which needs far less of the starting values."""

from collections.abc import Iterator
from graphlib import TopologicalSorter
from itertools import islice

import numpy as np

from .algebra import Array, Indices
from .newton import Attempt, follow, newton
from .problem import Layout, Problem

_LARGEST_DENSE = 500
_DRAWS = 50


def solve_blockwise(problem: Problem, point: Array, *, roam: bool) -> Attempt:
    """With `roam`, a block may be searched for a root far from the start."""
    layout, point = problem.layout, point.copy()
    for rows, unknowns in _blocks(layout):
        numbering = np.full(point.size + 1, -1)  # the last is for the slots that are -1
        numbering[unknowns] = np.arange(unknowns.size)
        part = Layout(layout.compiled, numbering[layout.slots], layout.kept[rows])
        block = Problem(part, problem.arguments(point), problem.constants)
        attempt = _solve_block(block, point[unknowns], roam)
        point[unknowns] = attempt.point
        if not attempt.solved:
            return Attempt(point, False, rows)
    return newton(problem, point)


def _blocks(layout: Layout) -> Iterator[tuple[Indices, Indices]]:
    """The smallest sets of equations and unknowns that can be solved one after the other."""
    from scipy.sparse.csgraph import connected_components

    needs = layout.pattern()[:, layout.partners].tocoo()
    count, block_of_row = connected_components(needs, connection="strong")
    earlier: dict[int, set[int]] = {block: set() for block in range(count)}
    for block, other in zip(block_of_row[needs.row], block_of_row[needs.col], strict=True):
        if block != other:
            earlier[block].add(other)
    for block in TopologicalSorter(earlier).static_order():
        rows = np.flatnonzero(block_of_row == block)
        yield rows, layout.partners[rows]


def _solve_block(block: Problem, start: Array, roam: bool) -> Attempt:
    attempts = []
    for attempt in (
        each for point in _starts(block, start) for each in _attempts(block, point, roam)
    ):
        if attempt.solved:
            return attempt
        attempts.append(attempt)
    misses = [np.hypot.reduce(block.residuals(attempt.point)) for attempt in attempts]
    return attempts[int(np.argmin(np.nan_to_num(misses, nan=np.inf)))]


def _starts(block: Problem, start: Array) -> Iterator[Array]:
    """A zero is often a value that was not given, and has no logarithm. Others are tried for it."""
    yield start
    if not start.all():
        draws = np.random.default_rng(0).lognormal(size=(_DRAWS, start.size))
        others = (np.where(start == 0, fill, start) for fill in (1.0, *draws))
        yield from islice((x for x in others if np.isfinite(block.residuals(x)).all()), 2)


def _attempts(block: Problem, start: Array, roam: bool) -> Iterator[Attempt]:
    yield newton(block, start)
    if np.isfinite(block.residuals(start)).all():
        if roam and start.size <= _LARGEST_DENSE:
            yield _trust_region(block, start)
        yield follow(block, block, start)


@np.errstate(all="ignore")
def _trust_region(block: Problem, start: Array) -> Attempt:
    from scipy.optimize import least_squares

    def jacobian(point: Array) -> Array:
        return np.asarray(block.linearise(point)[0].toarray())

    try:
        found = least_squares(
            block.residuals, start, jacobian, x_scale="jac", gtol=None, xtol=1e-15, max_nfev=300
        ).x
    except ValueError:  # an overflow on the way
        return Attempt(start, False)
    return attempt if (attempt := newton(block, found)).solved else Attempt(found, False)
