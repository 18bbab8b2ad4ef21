"""Expression trees as numbers, as CasADi expressions, and as compiled functions."""

import math
import operator
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import cached_property, partial
from typing import Any

import casadi
import numpy as np
from numpy.typing import NDArray

from ....data.arrays import Floats
from .. import limits
from ..language.expressions import Call, Node, Symbol
from ..language.modfile import Assignment
from ..language.source import refusal

Expression = Any
Indices = NDArray[np.intp]
Values = dict[str, float]
"""The values of parameters and variables together, by name."""
Dated = tuple[str, int]
STEADY = "steady state of "
"""The prefix that turns a variable's name into that of its `steady_state()` constant."""


def _choose(
    first_wins: Expression, second_wins: Expression, a: Expression, b: Expression
) -> Expression:
    """Return `a` or `b`, whichever wins. If either is NaN, neither wins and the result is NaN."""
    return casadi.if_else(first_wins, a, casadi.if_else(second_wins, b, math.nan))


def _normcdf(x: Expression, mean: Expression = 0, deviation: Expression = 1) -> Expression:
    return (1 + casadi.erf((x - mean) / deviation / math.sqrt(2))) / 2


def _normpdf(x: Expression, mean: Expression = 0, deviation: Expression = 1) -> Expression:
    return casadi.exp(-(((x - mean) / deviation) ** 2) / 2) / (deviation * math.sqrt(2 * math.pi))


_OPERATORS: dict[str, Callable[[Expression, Expression], Expression]] = {
    # As casadi.plus and its like, which spend most of their time in choosing among matrix types.
    "+": partial(casadi.SX.binary, casadi.OP_ADD),
    "-": partial(casadi.SX.binary, casadi.OP_SUB),
    "*": partial(casadi.SX.binary, casadi.OP_MUL),
    "/": partial(casadi.SX.binary, casadi.OP_DIV),
    "^": partial(casadi.SX.binary, casadi.OP_POW),
    "<": casadi.lt,
    ">": casadi.gt,
    "<=": casadi.le,
    ">=": casadi.ge,
    "==": casadi.eq,
    "!=": casadi.ne,
}

_SAME_NAME = ("exp", "log", "log10", "sqrt", "sign", "erf")
_TRIGONOMETRIC = ("sin", "cos", "tan", "asin", "acos", "atan")

_FUNCTIONS: dict[str, Callable[..., Expression]] = {
    **{name: getattr(casadi, name) for name in (*_SAME_NAME, *_TRIGONOMETRIC)},
    "-": operator.neg,
    "ln": casadi.log,
    "abs": casadi.fabs,
    "cbrt": lambda x: casadi.sign(x) * casadi.fabs(x) ** (1 / 3),
    # At a tie the derivative is the second argument's, as in the code that Dynare generates.
    "max": lambda a, b: _choose(a > b, a <= b, a, b),
    "min": lambda a, b: _choose(a < b, a >= b, a, b),
    "normcdf": _normcdf,
    "normpdf": _normpdf,
}


def _build(
    node: Node,
    meaning: Callable[[Symbol], Expression],
    functions: Mapping[str, Callable[..., Expression]] = _FUNCTIONS,
) -> Expression:
    """Convert a tree to a CasADi expression, in which `meaning` gives each symbol's value."""
    if isinstance(node, float):
        return casadi.SX(node)
    if isinstance(node, Symbol):
        return meaning(node)
    operands = [_build(operand, meaning, functions) for operand in node.operands]
    if isinstance(node, Call):
        return functions[node.function](*operands)
    result = operands[0]
    for sign, operand in zip(node.signs, operands[1:], strict=True):
        result = _OPERATORS[sign](result, operand)
    return result


def calculate(node: Node, values: Mapping[str, float]) -> float:
    """Evaluate a tree, to NaN if it has no real value. Raise KeyError for a missing name."""
    if isinstance(node, float):
        return node
    return float(_build(node, lambda symbol: casadi.SX(values[symbol.name])))


def column(expressions: list[Expression]) -> Expression:
    return casadi.vertcat(casadi.SX(0, 1), *expressions)


class Symbols:
    """The CasADi symbols of one model: each variable at each date, and the constants."""

    def __init__(
        self, place: str, variables: Iterable[str], predetermined: Collection[str] = ()
    ) -> None:
        self._place = place
        self._variables = set(variables)
        self._predetermined = predetermined
        self._made: dict[str, Expression] = {}
        self._dates: dict[str, Dated] = {}
        self._locals: dict[str, Expression] = {}
        self._copied = 0
        self._functions = _FUNCTIONS | {"steady_state": self._steady_state, "diff": self._diff}

    def _steady_state(self, expression: Expression) -> Expression:
        self._count_copy(expression)
        return self._replace(expression, lambda name, _: self.constant(STEADY + name))

    def _diff(self, expression: Expression) -> Expression:
        self._count_copy(expression)
        return expression - self.shifted(expression, -1)

    def _count_copy(self, expression: Expression) -> None:
        self._copied += casadi.n_nodes(expression)
        if self._copied > limits.COPIED_OPERATIONS:
            reason = f"diff() and steady_state() copy over {limits.COPIED_OPERATIONS:,} operations."
            raise refusal(self._place, reason)

    def constant(self, name: str) -> Expression:
        if name not in self._made:
            self._made[name] = casadi.SX.sym(name)
        return self._made[name]

    def dated(self, name: str, shift: int = 0) -> Expression:
        self._dates[key := f"{name}({shift})"] = name, shift
        return self.constant(key)

    def define(self, local: Assignment) -> None:
        """Record a `#` local variable, which later expressions take by its value."""
        self._locals[local.name] = self.expression(local.value)

    def expression(self, node: Node) -> Expression:
        return _build(node, self._meaning, self._functions)

    def _meaning(self, symbol: Symbol) -> Expression:
        if symbol.name in self._variables:
            return self.dated(symbol.name, symbol.shift - (symbol.name in self._predetermined))
        if symbol.name in self._locals:
            return self._locals[symbol.name]
        return self.constant(symbol.name)

    def contents(self, expression: Expression) -> tuple[list[Dated], list[str]]:
        """Return the dated variables and the constants that an expression depends on."""
        keys = [symbol.name() for symbol in casadi.symvar(expression)]
        dated = [self._dates[key] for key in keys if key in self._dates]
        return dated, [key for key in keys if key not in self._dates]

    def shifted(self, expression: Expression, periods: int) -> Expression:
        """Return the expression with all its variables dated `periods` later."""
        return self._replace(expression, lambda name, shift: self.dated(name, shift + periods))

    def static(self, expression: Expression) -> Expression:
        """Return the expression with leads, lags and `steady_state()` set to present values."""
        steady = [name for name in self.contents(expression)[1] if name.startswith(STEADY)]
        old = column([self.constant(name) for name in steady])
        new = column([self.dated(name.removeprefix(STEADY)) for name in steady])
        return self._replace(casadi.substitute(expression, old, new), lambda n, _: self.dated(n))

    def _replace(self, expression: Expression, by: Callable[[str, int], Expression]) -> Expression:
        dated = self.contents(expression)[0]
        old, new = (column([make(*each) for each in dated]) for make in (self.dated, by))
        return casadi.substitute(expression, old, new)


class Compiled:
    """Expressions and their exact derivatives, evaluated for many periods in one call.

    The arguments have a column for each of the `dated` variables, and a row for each period.
    """

    def __init__(
        self,
        symbols: Symbols,
        expressions: Expression,
        variables: Sequence[str],
        labels: Sequence[str] = (),
    ) -> None:
        self.variables, self.labels = variables, labels
        self.dated, self.constant_names = symbols.contents(expressions)
        position = {name: index for index, name in enumerate(variables)}
        self.columns = np.array([position[name] for name, _ in self.dated], dtype=np.intp)
        self.shifts = np.array([shift for _, shift in self.dated], dtype=np.intp)
        self._functions: dict[tuple[bool, int], Any] = {}
        self._expressions = casadi.densify(expressions)
        self._inputs = [
            column([symbols.dated(*each) for each in self.dated]),
            column([symbols.constant(name) for name in self.constant_names]),
        ]

    @cached_property
    def _jacobian(self) -> Expression:
        return casadi.jacobian(self._expressions, self._inputs[0])

    @cached_property
    def pattern(self) -> tuple[Indices, Indices]:
        """Return the expression and the argument that each of the `derivatives` belongs to."""
        rows, arguments = self._jacobian.sparsity().get_triplet()
        return np.array(rows, dtype=np.intp), np.array(arguments, dtype=np.intp)

    def nonlinear(self) -> list[int]:
        """Return the positions of the expressions whose derivatives depend on a variable."""
        entries = casadi.vec(self._jacobian.nz[:])
        varying = casadi.which_depends(entries, self._inputs[0], 1, True)
        return sorted(set(self.pattern[0][np.array(varying, dtype=bool)].tolist()))

    def constants(self, values: Mapping[str, float]) -> Floats:
        """Return the parameters and the `steady_state()` values, or raise KeyError."""
        return np.array([values[name.removeprefix(STEADY)] for name in self.constant_names], float)

    def steady_arguments(self, values: Mapping[str, float]) -> Floats:
        """Return one period's arguments, with each variable the same at all dates."""
        return np.array([[values[name] for name, _ in self.dated]], dtype=float)

    def values(self, arguments: Floats, constants: Floats) -> Floats:
        return self._evaluate(False, arguments, constants)

    def derivatives(self, arguments: Floats, constants: Floats) -> Floats:
        return self._evaluate(True, arguments, constants)

    def _function(self, derivatives: bool, periods: int) -> Any:
        if (derivatives, periods) not in self._functions:
            if periods > 1:
                function = self._function(derivatives, 1).map(periods)
            else:
                output = self._jacobian if derivatives else self._expressions
                function = casadi.Function("period", self._inputs, [output])
            self._functions[derivatives, periods] = function
        return self._functions[derivatives, periods]

    def _evaluate(self, derivatives: bool, arguments: Floats, constants: Floats) -> Floats:
        """Evaluate straight into NumPy's memory, which is far quicker than CasADi's matrices."""
        periods = len(arguments)
        result = np.empty((periods, self._function(derivatives, 1).nnz_out(0)))
        inputs = np.ascontiguousarray(arguments, float).ravel(), np.tile(constants, periods)
        buffer, run = self._function(derivatives, periods).buffer()
        for position, array in enumerate(inputs):
            buffer.set_arg(position, array.data)
        buffer.set_res(0, result.ravel().data)
        run()
        return result
