"""Solves a Problem with HiGHS's serial dual simplex, which gives the same answer every time."""

from dataclasses import replace
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray

from ..data.errors import SolveError
from .problem import Basis, Problem, Solution

BASIC = int(highspy.HighsBasisStatus.kBasic)
_AT_LOWER = int(highspy.HighsBasisStatus.kLower)
_STATUSES = {int(status): status for status in highspy.HighsBasisStatus.__members__.values()}
_OUTCOME = highspy.HighsModelStatus
_REFUSED = highspy.HighsStatus.kError
_DEVEX = 1
"""The default pricing, steepest edge, spends a solve on each row before it leaves a given basis."""
_ALWAYS = {"output_flag": False, "small_matrix_value": 1e-12}
"""The least that HiGHS allows. By default it takes 1e-9 for zero, which in Mt/PJ is 1 g/TJ."""
_UNUSABLE = "The energy model has a figure that is far too large, or not a number. Check the units."


def optimise(problem: Problem, start: Basis | None = None) -> Solution | None:
    """The optimum, or None if the problem is infeasible. Columns beyond `start` begin unused."""
    if not (np.isfinite(problem.cost).all() and np.isfinite(problem.matrix.data).all()):
        raise SolveError(_UNUSABLE)  # HiGHS would call some point optimal
    if start is not None and (solution := _from_basis(problem, start)):
        return solution
    highs = _run(problem, solver="simplex")
    if highs.getModelStatus() not in (_OUTCOME.kOptimal, _OUTCOME.kInfeasible, _OUTCOME.kUnbounded):
        highs = _run(problem, solver="ipm")  # numerical trouble: try the other algorithm
    outcome = highs.getModelStatus()
    if outcome == _OUTCOME.kInfeasible:
        return None
    if outcome == _OUTCOME.kUnbounded:
        raise SolveError("The energy model is unbounded: look for a negative cost with no limit.")
    if outcome != _OUTCOME.kOptimal:
        reason = highs.modelStatusToString(outcome)
        raise SolveError(f"HiGHS stopped on the energy model: {reason}.")
    return _solution(highs)


def _from_basis(problem: Problem, start: Basis) -> Solution | None:
    """The optimum, if it is reached in fewer iterations than there are rows, as from nothing.

    Any other outcome is left for a solve from nothing to confirm. A row that fixed columns settle
    has no bounds, which would cost the basis its dual feasibility if that row was binding. So it is
    held at its level, where its dual says nothing about the other rows.
    """
    is_fixed = problem.lower == problem.upper
    is_free = np.isinf(problem.row_lower) & np.isinf(problem.row_upper)
    is_held = is_free & (start[1] != BASIC) & problem.rows_within(is_fixed)
    levels = problem.matrix @ np.where(is_fixed, problem.lower, 0.0)
    held = replace(
        problem,
        row_lower=np.where(is_held, levels, problem.row_lower),
        row_upper=np.where(is_held, levels, problem.row_upper),
    )
    highs = _run(
        held,
        start,
        solver="simplex",
        simplex_dual_edge_weight_strategy=_DEVEX,
        simplex_iteration_limit=len(levels),
    )
    if highs.getModelStatus() != _OUTCOME.kOptimal:
        return None
    solution = _solution(highs)
    return replace(solution, duals=np.where(is_held, 0.0, solution.duals))


def _run(problem: Problem, start: Basis | None = None, **options: str | int) -> Any:
    highs, matrix = highspy.Highs(), problem.matrix
    for name, value in (_ALWAYS | options).items():
        if highs.setOptionValue(name, value) == _REFUSED:
            raise SolveError(f"HiGHS {highs.version()} refuses the option {name} = {value}.")
    rows, columns = matrix.shape
    status = highs.passModel(
        *(columns, rows, matrix.nnz),
        *(int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize), 0.0),
        *(problem.cost, problem.lower, problem.upper, problem.row_lower, problem.row_upper),
        *(matrix.indptr, matrix.indices, matrix.data),
        np.full(columns, int(highspy.HighsVarType.kContinuous), dtype=np.int32),
    )
    if status == _REFUSED:
        raise SolveError(_UNUSABLE)
    if start is not None:
        basis = highspy.HighsBasis()  # "alien", so HiGHS completes one that is short or singular
        padding = [_AT_LOWER] * (columns - len(start[0]))
        basis.col_status = [_STATUSES[code] for code in start[0].tolist() + padding]
        basis.row_status = [_STATUSES[code] for code in start[1].tolist()]
        highs.setBasis(basis)  # if it is refused, the solve starts from nothing
    highs.run()
    return highs


def _solution(highs: Any) -> Solution:
    solution, basis = highs.getSolution(), highs.getBasis()
    return Solution(
        values=np.array(solution.col_value),
        duals=np.array(solution.row_dual),
        reduced_costs=np.array(solution.col_dual),
        basis=(_codes(basis.col_status), _codes(basis.row_status)),
    )


def _codes(statuses: list[Any]) -> NDArray[np.int8]:
    return np.fromiter(map(int, statuses), np.int8, len(statuses))
