"""Runs HiGHS's serial dual simplex, which gives the same answer every time."""

from dataclasses import dataclass, replace
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray

from ...data.arrays import Floats
from ...data.errors import SolveError
from .compiled import Instance

Basis = tuple[NDArray[np.int8], NDArray[np.int8]]
"""HiGHS's status of each column and of each row."""

BASIC = int(highspy.HighsBasisStatus.kBasic)
_AT_LOWER = int(highspy.HighsBasisStatus.kLower)
_STATUSES = {int(status): status for status in highspy.HighsBasisStatus.__members__.values()}
_OUTCOME = highspy.HighsModelStatus
_REFUSED = highspy.HighsStatus.kError
_DEVEX = 1
"""The default pricing, steepest edge, spends a solve on each row before it leaves a given basis."""
_ALWAYS = {"output_flag": False, "small_matrix_value": 1e-12}
"""1e-12 is the least allowed. By default HiGHS takes 1e-9 for zero, which in Mt/PJ is 1 g/TJ."""
_UNUSABLE = "The energy model has a figure that is far too large, or not a number. Check the units."


@dataclass(frozen=True)
class Optimum:
    values: Floats
    duals: Floats
    reduced_costs: Floats
    basis: Basis


def optimise(instance: Instance, start: Basis | None = None) -> Optimum | None:
    """Return the optimum, or None if infeasible. Columns that `start` lacks begin at 0."""
    if not (np.isfinite(instance.cost).all() and np.isfinite(instance.matrix.data).all()):
        raise SolveError(_UNUSABLE)  # HiGHS would call some point optimal
    if start is not None and (optimum := _from_basis(instance, start)):
        return optimum
    highs = _run(instance, solver="simplex")
    if highs.getModelStatus() not in (_OUTCOME.kOptimal, _OUTCOME.kInfeasible, _OUTCOME.kUnbounded):
        highs = _run(instance, solver="ipm")  # numerical trouble: try the other algorithm
    outcome = highs.getModelStatus()
    if outcome == _OUTCOME.kInfeasible:
        return None
    if outcome == _OUTCOME.kUnbounded:
        raise SolveError("The energy model is unbounded: look for a negative cost with no limit.")
    if outcome != _OUTCOME.kOptimal:
        reason = highs.modelStatusToString(outcome)
        raise SolveError(f"HiGHS stopped on the energy model: {reason}.")
    return _optimum(highs)


def _from_basis(instance: Instance, start: Basis) -> Optimum | None:
    """Return the optimum if it takes fewer iterations than there are rows, as a cold solve does.

    Any other outcome gives None, for a cold solve to confirm. A row that fixed columns settle has
    no bounds, which would cost the basis its dual feasibility if the row was binding. So such a row
    is held at its level, where its dual says nothing about the other rows.
    """
    is_fixed = instance.lower == instance.upper
    is_free = np.isinf(instance.row_lower) & np.isinf(instance.row_upper)
    is_held = is_free & (start[1] != BASIC) & instance.rows_within(is_fixed)
    levels = instance.matrix @ np.where(is_fixed, instance.lower, 0.0)
    held = replace(
        instance,
        row_lower=np.where(is_held, levels, instance.row_lower),
        row_upper=np.where(is_held, levels, instance.row_upper),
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
    optimum = _optimum(highs)
    return replace(optimum, duals=np.where(is_held, 0.0, optimum.duals))


def _run(instance: Instance, start: Basis | None = None, **options: str | int) -> Any:
    highs, matrix = highspy.Highs(), instance.matrix
    for name, value in (_ALWAYS | options).items():
        if highs.setOptionValue(name, value) == _REFUSED:
            raise SolveError(f"HiGHS {highs.version()} refuses the option {name} = {value}.")
    rows, columns = matrix.shape
    status = highs.passModel(
        *(columns, rows, matrix.nnz),
        *(int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize), 0.0),
        *(instance.cost, instance.lower, instance.upper, instance.row_lower, instance.row_upper),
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


def _optimum(highs: Any) -> Optimum:
    found, basis = highs.getSolution(), highs.getBasis()
    return Optimum(
        values=np.array(found.col_value),
        duals=np.array(found.row_dual),
        reduced_costs=np.array(found.col_dual),
        basis=(_codes(basis.col_status), _codes(basis.row_status)),
    )


def _codes(statuses: list[Any]) -> NDArray[np.int8]:
    return np.fromiter(map(int, statuses), np.int8, len(statuses))
