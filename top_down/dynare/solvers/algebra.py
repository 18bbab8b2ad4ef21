"""From an expression's tree to a CasADi expression, or to a number."""

import math
import operator
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import casadi
import numpy as np
from numpy.typing import NDArray

from ..language.syntax import Call, Node, Symbol

Expression = Any
Array = NDArray[np.float64]
Indices = NDArray[np.intp]
Values = dict[str, float]
"""Parameters and variables together, by name."""


def _choose(
    first_wins: Expression, second_wins: Expression, a: Expression, b: Expression
) -> Expression:
    """Neither wins if one has no value, and then the result has none."""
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
FUNCTIONS: dict[str, Callable[..., Expression]] = {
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


def build(
    node: Node,
    meaning: Callable[[Symbol], Expression],
    functions: Mapping[str, Callable[..., Expression]] = FUNCTIONS,
) -> Expression:
    if isinstance(node, float):
        return casadi.SX(node)
    if isinstance(node, Symbol):
        return meaning(node)
    operands = [build(operand, meaning, functions) for operand in node.operands]
    if isinstance(node, Call):
        return functions[node.function](*operands)
    result = operands[0]
    for sign, operand in zip(node.signs, operands[1:], strict=True):
        result = _OPERATORS[sign](result, operand)
    return result


def calculate(node: Node, values: Mapping[str, float]) -> float:
    """NaN where there is no real value. Raises KeyError for a name that has no value."""
    if isinstance(node, float):
        return node
    return float(build(node, lambda symbol: casadi.SX(values[symbol.name])))


def column(expressions: list[Expression]) -> Expression:
    return casadi.vertcat(casadi.SX(0, 1), *expressions)
