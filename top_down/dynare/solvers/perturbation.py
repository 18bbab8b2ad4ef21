"""The first-order solution, by the generalised Schur (QZ) decomposition."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.linalg import ordqz

from ....data.arrays import Floats
from ....data.errors import SolveError
from .. import limits
from ..language.source import refusal
from .algebra import Indices, Values
from .equations import Equations
from .steady import steady_system
from .system import describe_singularity

STABLE_BELOW = 1 + 1e-6
_NEGLIGIBLE = 1e-11


@dataclass(frozen=True)
class DecisionRule:
    """The solution y = on_states y[states](-1) + on_shocks u, in deviations from the steady state.

    y has the model's endogenous variables first, then auxiliary ones for long leads and lags.
    """

    on_states: Floats
    on_shocks: Floats
    states: Indices
    state_names: list[str]
    roots: Any


@dataclass(frozen=True)
class _LinearModel:
    """The linearised equations: lagged y(-1) + current y + led E y(+1) + shocks u = 0."""

    lagged: Floats
    current: Floats
    led: Floats
    shocks: Floats
    states: Indices
    state_names: list[str]
    forward: int


def solve_decision_rule(
    equations: Equations, steady: Values, shocks: list[str], stable_below: float = STABLE_BELOW
) -> DecisionRule:
    """Return the one stable solution around `steady`, or raise SolveError."""
    linear = _linearise(equations, steady, shocks)
    rows, columns = _balance(np.abs(linear.lagged) + np.abs(linear.current) + np.abs(linear.led))
    lagged, current, led = (
        rows[:, None] * matrix * columns for matrix in (linear.lagged, linear.current, linear.led)
    )
    states = linear.states
    try:
        guess, roots = _stable_solution(lagged, current, led, linear, stable_below)
        current[:, states] += led @ guess
        rule = -np.linalg.solve(
            current, np.hstack([lagged[:, states], rows[:, None] * linear.shocks])
        )
    except SolveError as error:
        raise SolveError(f"{equations.place}: {error}") from None
    except ValueError:  # also LAPACK's errors
        system, point = steady_system(equations.static, equations.endogenous, steady)
        reason = describe_singularity(system, point, equations.endogenous)
        raise SolveError(
            f"{equations.place}: the linearised model does not determine its variables. {reason}"
        ) from None
    slopes: Floats = np.asarray(rule * columns[:, None], dtype=float)
    on_states, on_shocks = slopes[:, : states.size] / columns[states], slopes[:, states.size :]
    return DecisionRule(on_states, on_shocks, states, linear.state_names, roots)


def _positions(equations: Equations, shocks: list[str]) -> dict[tuple[str, int], int]:
    """Return the position in y of each variable, and of each auxiliary (name, shift)."""
    members = [(name, 0) for name in equations.endogenous]
    for name in equations.endogenous:
        members += [(name, -lag) for lag in range(1, equations.lags.get(name, 0))]
        members += [(name, lead) for lead in range(1, equations.leads.get(name, 0))]
    members += [(name, -lag) for name in shocks for lag in range(equations.lags.get(name, 0))]
    if len(members) + sum(equations.lags.values()) > limits.FIRST_ORDER_SIZE:
        reason = f"a first-order solution takes {limits.FIRST_ORDER_SIZE:,} variables and states."
        raise refusal(equations.place, f"the model is too large: {reason}")
    return {member: position for position, member in enumerate(members)}


def _linearise(equations: Equations, steady: Values, shocks: list[str]) -> _LinearModel:
    position, dynamic = _positions(equations, shocks), equations.dynamic
    size, exogenous = len(position), set(equations.exogenous)
    matrices, on_shocks = np.zeros((3, size, size)), np.zeros((size, len(shocks)))
    states: dict[int, str] = {}
    forward: set[int] = set()

    def add(row: int, name: str, shift: int, derivative: float) -> None:
        if name in exogenous and shift == 0:
            on_shocks[row, shocks.index(name)] += derivative
            return
        direction = int(np.sign(shift))
        column = position[name, shift - direction]
        matrices[1 + direction, row, column] += derivative
        if direction < 0:
            states[column] = f"{name}({shift})"
        elif direction > 0:
            forward.add(column)

    derivatives = dynamic.derivatives(dynamic.steady_arguments(steady), dynamic.constants(steady))[
        0
    ]
    for row, argument, derivative in zip(*dynamic.pattern, derivatives, strict=True):
        name, shift = dynamic.dated[argument]
        if name in exogenous and (shift > 0 or name not in shocks):
            continue  # nothing is expected of a future shock, and the others do not move
        if not np.isfinite(derivative):
            label = dynamic.labels[row]
            raise SolveError(f'At the steady state, {label} has no derivative in "{name}".')
        add(row, name, shift, derivative)
    for (name, shift), row in list(position.items())[len(equations.endogenous) :]:
        matrices[1, row, row] = -1
        add(row, name, shift, 1.0)
    order = sorted(states)
    names = [states[column] for column in order]
    lagged, current, led = matrices
    return _LinearModel(
        lagged, current, led, on_shocks, np.array(order, np.intp), names, len(forward)
    )


def _balance(sizes: Floats) -> tuple[Floats, Floats]:
    """Return powers of two that scale the rows and columns, so that units do not matter."""
    rows, columns = np.ones(len(sizes)), np.ones(len(sizes))
    for _ in range(50):
        rows = 1 / np.where((sums := sizes @ columns) > 0, sums, 1)
        columns = 1 / np.where((sums := rows @ sizes) > 0, sums, 1)
    return np.exp2(np.round(np.log2(rows))), np.exp2(np.round(np.log2(columns)))


def _stable_solution(
    lagged: Floats, current: Floats, led: Floats, linear: _LinearModel, stable_below: float
) -> tuple[Floats, Any]:
    """Return y's slopes on the states, and the roots, by Klein's method.

    ahead E z(+1) = now z,  where z = (states(-1), y)
    """
    size, count = len(current), linear.states.size
    ahead = np.eye(count + size)
    ahead[count:, count:] = led
    now = np.zeros_like(ahead)
    now[np.arange(count), count + linear.states] = 1
    now[count:] = -np.hstack([lagged[:, linear.states], current])

    def is_stable(top: Any, bottom: Any) -> Any:
        return np.abs(top) < stable_below * np.abs(bottom)

    _, _, top, bottom, _, basis = ordqz(now, ahead, sort=is_stable)
    if (np.maximum(np.abs(top), np.abs(bottom)) < _NEGLIGIBLE).any():
        raise ValueError("a root is 0/0")
    finite = np.abs(bottom) > _NEGLIGIBLE * np.abs(top)
    roots = np.where(finite, top / np.where(finite, bottom, 1), np.inf)
    # Each variable without a lead adds an infinite root, which Dynare's count leaves out.
    roots = roots[np.argsort(np.abs(roots), kind="stable")][: count + linear.forward]
    if (stable := int(is_stable(top, bottom).sum())) != count:
        raise SolveError(_blanchard_kahn_failure(np.abs(roots), stable, count))
    if count and np.linalg.svd(basis[:count, :count], compute_uv=False)[-1] < _NEGLIGIBLE:
        raise SolveError(
            "the Blanchard-Kahn rank condition fails: the forward-looking variables cannot offset "
            f"the explosive roots, whose moduli are {_listed(np.abs(roots[count:]))}."
        )
    return np.linalg.solve(basis[:count, :count].T, basis[count:, :count].T).T, roots


def _blanchard_kahn_failure(moduli: Floats, stable: int, states: int) -> str:
    counts = (
        f"the Blanchard-Kahn condition fails: {len(moduli) - stable} root(s) lie outside the unit "
        f"circle, for {len(moduli) - states} forward-looking variable(s)"
    )
    if stable < states:
        return f"{counts}, so no solution is stable. Their moduli: {_listed(moduli[stable:])}."
    return (
        f"{counts}, so there are many stable solutions (indeterminacy). "
        f"The largest moduli inside it: {_listed(moduli[:stable][::-1])}."
    )


def _listed(moduli: Floats) -> str:
    return ", ".join(f"{modulus:.6g}" for modulus in moduli[:10]) + ", ..." * (len(moduli) > 10)
