"""A square system solved by Newton's method, with continuation where that fails."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import casadi
import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from ...data.errors import SolveError
from .accounts import Array
from .ces import Expression

_TOLERANCE = 1e-12
_MAX_ITERATIONS = 30
_MAX_MOVE = 2.0
"""The most that an unknown, as a rule a logarithm, moves in one iteration."""
_STEP_FRACTIONS = 0.5 ** np.arange(10)
_SMALLEST_STRIDE = 1e-3
"""As a share of the way that is left: where a demand ends at 0, the last steps are the hardest."""
_LEAST_LEFT = 1e-9


class Compiled:
    """Expressions in unknowns and givens, evaluated straight into NumPy's memory."""

    def __init__(self, unknowns: Expression, givens: Expression, result: Expression) -> None:
        self._function = casadi.Function("compiled", [unknowns, givens], [result])
        self._size = result.nnz()

    def __call__(self, unknowns: Array, givens: Array) -> Array:
        """The result's structural non-zeros, column by column."""
        result = np.empty(self._size)
        buffer, evaluate = self._function.buffer()  # each call its own, as runs share the function
        arguments = [np.ascontiguousarray(x, float) for x in (unknowns, givens)]  # read as bytes
        for position, argument in enumerate(arguments):
            buffer.set_arg(position, argument.data)
        buffer.set_res(0, result.data)
        evaluate()
        return result


def _groups(blocks: Sequence[Expression]) -> Iterator[Expression]:
    """Each block of many equations, and each run of single ones.

    A national total has a dense row, and a national price a dense column. Differentiated together
    they need a sweep for every unknown; apart, each group takes the direction that suits it.
    """
    for is_single, run in groupby(blocks, lambda block: block.numel() == 1):
        members = list(run)
        yield from [casadi.vcat(members)] if is_single else members


class System:
    """residuals(unknowns, givens) = 0, with its exact sparse Jacobian."""

    def __init__(
        self,
        unknowns: Expression,
        givens: Expression,
        blocks: Sequence[Expression],
        names: Sequence[str],
    ) -> None:
        residuals = casadi.vcat(list(blocks))
        jacobian = casadi.vcat([casadi.jacobian(rows, unknowns) for rows in _groups(blocks)])
        self._names = names
        self._residuals = Compiled(unknowns, givens, casadi.densify(residuals))
        self._jacobian = Compiled(unknowns, givens, jacobian)
        self._pattern = np.array(jacobian.row()), np.array(jacobian.colind())

    def follow(
        self, solution: Array, start: Array, end: Array, in_one_stride: bool = False
    ) -> Array:
        """From the solution for the givens `start` to that for `end`, in one stride if possible."""
        reached, stride = 0.0, 1.0
        while reached < 1:
            goal = min(reached + stride, 1.0)
            found = self._newton(solution, (1 - goal) * start + goal * end)
            if found is not None:
                solution, reached, stride = found, goal, 2 * (goal - reached)
                continue
            stride = (goal - reached) / 2
            if in_one_stride or stride < _SMALLEST_STRIDE * max(1 - reached, _LEAST_LEFT):
                raise SolveError(
                    f"the solver got {reached:.0%} of the way from the last equilibrium. "
                    f"The worst equations there: {self._worst(solution, end)}."
                )
        return solution

    def _newton(self, point: Array, givens: Array) -> Array | None:
        residuals = self._residuals(point, givens)
        for _ in range(_MAX_ITERATIONS):
            if np.abs(residuals).max() < _TOLERANCE:
                return point
            step = self._step(point, givens, residuals)
            if step is None:
                return None
            for fraction in _STEP_FRACTIONS:
                trial = self._residuals(point + fraction * step, givens)
                if np.hypot.reduce(trial) < np.hypot.reduce(residuals):
                    break
            else:
                return None
            point, residuals = point + fraction * step, trial
        return None

    def _step(self, point: Array, givens: Array, residuals: Array) -> Array | None:
        entries = self._jacobian(point, givens)
        if not (np.isfinite(residuals).all() and np.isfinite(entries).all()):
            return None
        try:
            factors = splu(csc_array((entries, *self._pattern), shape=(point.size, point.size)))
        except RuntimeError:  # singular
            return None
        step: Array = factors.solve(-residuals)
        return step / max(1.0, float(np.abs(step).max()) / _MAX_MOVE)

    def _worst(self, point: Array, givens: Array) -> str:
        residuals = self._residuals(point, givens)
        size = np.nan_to_num(np.abs(residuals), nan=np.inf)
        return "; ".join(f"{self._names[i]} ({residuals[i]:.3g})" for i in np.argsort(-size)[:3])
