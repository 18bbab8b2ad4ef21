"""The steady state: from `steady_state_model`, or by solving the static equations."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from ....data.arrays import Floats
from ....data.errors import SolveError
from ..language.modfile import Assignment
from ..language.source import refusal
from .algebra import Compiled, Values, calculate
from .equations import Equations
from .newton import homotopy, newton, solve_blockwise
from .system import Attempt, Layout, System, describe_failure, describe_singularity, is_isolated

_LENIENCY = 1e6
"""A steady state that the file gives need hold only to 1e-6 of the size of each equation."""
HOMOTOPY_STEPS = 10


def steady_system(
    compiled: Compiled, unknowns: Sequence[str], values: Values
) -> tuple[System, Floats]:
    """Return the system with each variable the same at all dates, and the unknowns' values."""
    number = {name: index for index, name in enumerate(unknowns)}
    slots = [number.get(name, -1) if shift == 0 else -1 for name, shift in compiled.dated]
    layout = Layout(compiled, np.array([slots], dtype=np.intp))
    system = System(layout, compiled.steady_arguments(values), compiled.constants(values))
    return system, np.array([values[name] for name in unknowns])


def evaluate_formulas(formulas: Sequence[Assignment], values: Values) -> Values:
    """Return the values after `steady_state_model`, with the block's temporary names."""
    scope = dict(values)
    for line in formulas:
        try:
            scope[line.name] = calculate(line.value, scope)
        except KeyError as error:
            raise refusal(line.place, f'"{error.args[0]}" has no value yet.') from None
        if not math.isfinite(scope[line.name]):
            raise SolveError(f'{line.place}: steady_state_model gives no real "{line.name}".')
    return scope


def verify(equations: Equations, compiled: Compiled, values: Values, complaint: str) -> None:
    """Raise SolveError with `complaint` unless the values are a steady state of `compiled`."""
    equations.require_parameters(values)
    system, point = steady_system(compiled, equations.endogenous, values)
    if (rows := system.failing(point, _LENIENCY)).size:
        lines = describe_failure(system, Attempt(point, False, rows), ())
        raise SolveError(f"{equations.place}: {complaint}:{lines}")


def solve_static(
    equations: Equations,
    values: Values,
    anchors: Iterable[Values] = (),
    unknowns: Sequence[str] | None = None,
) -> Values:
    """Solve the static equations from the guess in `values`.

    If Newton's method fails, try homotopy from the steady state of each of the `anchors`, which are
    other calibrations, and then go block by block.
    """
    unknowns = equations.endogenous if unknowns is None else unknowns
    equations.require_parameters(values)
    system, guess = steady_system(equations.static, unknowns, values)
    attempt = newton(system, guess)
    for anchor in () if attempt.solved else anchors:
        try:
            return solve_by_homotopy(equations, anchor, values)
        except SolveError:
            continue
    if not attempt.solved:
        attempt = solve_blockwise(system, guess, search_far=True)
    if attempt.solved and is_isolated(system, attempt.point):
        return values | dict(zip(unknowns, attempt.point.tolist(), strict=True))
    if not system.failing(guess, _LENIENCY).size:  # with a unit root, the file picks one
        return values
    if attempt.solved:
        reason = describe_singularity(system, attempt.point, unknowns)
        raise SolveError(
            f"{equations.place}: the steady state is not unique. {reason} Choose one with exact "
            "values in initval, with steady_state_model, or with a [static] equation."
        )
    lines = describe_failure(system, attempt, unknowns)
    raise SolveError(f"{equations.place}: found no steady state from the starting values:{lines}")


def solve_by_homotopy(
    equations: Equations, start: Values, end: Values, steps: int = HOMOTOPY_STEPS
) -> Values:
    """Solve at the parameters and exogenous values of `start`, then move to those of `end`."""
    unknowns = equations.endogenous
    first, point = steady_system(equations.static, unknowns, solve_static(equations, start))
    last, _ = steady_system(equations.static, unknowns, end)
    attempt = homotopy(first, last, point, longest=1 / steps)
    if not attempt.solved:
        lines = describe_failure(last, attempt, unknowns)
        raise SolveError(f"{equations.place}: the homotopy stopped short of its end:{lines}")
    return solve_static(equations, end | dict(zip(unknowns, attempt.point.tolist(), strict=True)))


def is_unique(equations: Equations, values: Values) -> bool:
    """Return whether no other steady state lies near this one."""
    return is_isolated(*steady_system(equations.static, equations.endogenous, values))


def planner_steady_state(planner: Equations, start: Values) -> Values:
    """Solve for a Ramsey planner's steady state, starting from a steady state of the economy.

    The multipliers start at their least-squares values.
    """
    planner.require_parameters(start)
    multipliers = [name for name in planner.endogenous if name.startswith("multiplier ")]
    values = start | dict.fromkeys(multipliers, 0.0)
    system, point = steady_system(planner.static, planner.endogenous, values)
    count = len(multipliers)
    slopes = system.linearise(point)[0].toarray()[count:, -count:]
    fitted = np.linalg.lstsq(slopes, -np.nan_to_num(system.residuals(point)[count:], posinf=0))[0]
    return solve_static(planner, values | dict(zip(multipliers, fitted.tolist(), strict=True)))
