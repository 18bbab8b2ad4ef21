"""Values and expressions of the macro language, as in `@{...}` and after `@#if`."""

import math
from collections.abc import Callable
from functools import cache, lru_cache
from operator import add, ge, gt, le, lt, mul, sub, truediv
from typing import Any

import lark

from ....data.errors import unknown
from .. import limits

Value = bool | float | str | list[Any] | tuple[Any, ...]

_GRAMMAR = r"""
?start: either
?either: both | either "||" both -> either
?both: equality | both "&&" equality -> both
!?equality: ordering | equality ("==" | "!=") ordering -> binary
!?ordering: member | ordering ("<=" | ">=" | "<" | ">") member -> binary
!?member: range | range "in" range -> binary
?range: sum | sum ":" sum (":" sum)? -> span
!?sum: product | sum ("+" | "-") product -> binary
!?product: signed | product ("*" | "/") signed -> binary
?signed: power | prefixed
!prefixed: ("-" | "+" | "!") signed
!?power: atom | atom "^" (atom | prefixed) -> binary
?atom: NUMBER -> number
    | STRING -> string
    | NAME -> name
    | NAME "[" either "]" -> index
    | NAME "(" either ("," either)* ")" -> call
    | "[" (either ("," either)*)? "]" -> array
    | "(" either ("," either)+ ")" -> tuple
    | "(" either ")"
NAME: /[A-Za-z_][A-Za-z0-9_]*/
NUMBER: /([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?/
STRING: /"[^"]*"/
%ignore /\s+/
%ignore /\/\/.*/
"""

_Operators = dict[str, Callable[[Any, Any], Value]]
_ARITHMETIC: _Operators = {"+": add, "-": sub, "*": mul, "/": truediv, "^": math.pow}
_ORDERINGS: _Operators = {"<": lt, ">": gt, "<=": le, ">=": ge}
_NUMERIC_FUNCTIONS: dict[str, Callable[..., float]] = {
    "abs": abs,
    **{name: getattr(math, name) for name in ("ceil", "exp", "floor", "sqrt")},
    "ln": math.log,
    "log": lambda x: math.log(x),
    "max": lambda first, second: max(first, second),
    "min": lambda first, second: min(first, second),
    "mod": math.fmod,
}


@cache
def _parser() -> lark.Lark:
    return lark.Lark(_GRAMMAR, parser="lalr")


@lru_cache(maxsize=1024)
def _parse(text: str) -> Any:
    try:
        return _parser().parse(text)
    except lark.UnexpectedInput:
        raise ValueError(f'the macro expression "{text.strip()[:60]}" cannot be read') from None


class Scope:
    """The macro variables, and the number of steps that the expansion may still take."""

    def __init__(self, variables: dict[str, Value]) -> None:
        self.variables = variables
        self._steps_left = limits.MACRO_STEPS

    def spend(self, steps: int) -> None:
        """Count steps towards the limit, and raise ValueError beyond it."""
        self._steps_left -= steps
        if self._steps_left < 0:
            raise ValueError(f"macro expansion takes more than {limits.MACRO_STEPS:,} steps")

    def evaluate(self, text: str) -> Value:
        """Return the value of a macro expression, or raise ValueError."""
        try:
            return self._value(_parse(text), 0)
        except ArithmeticError as error:
            raise ValueError(f'"{text.strip()[:60]}" has no value ({error})') from None
        except RecursionError:
            raise ValueError("an array is nested too deeply") from None

    def _value(self, tree: Any, depth: int) -> Value:
        if depth > limits.EXPRESSION_DEPTH:
            raise ValueError(f"the expression is more than {limits.EXPRESSION_DEPTH} levels deep")
        value = self._compute(tree.data, tree.children, depth + 1)
        self.spend(_size(value))
        return value

    def _compute(self, kind: str, parts: list[Any], depth: int) -> Value:
        def value(part: Any) -> Value:
            return self._value(part, depth)

        match kind, parts:
            case "number", [token]:
                return float(token)
            case "string", [token]:
                return str(token[1:-1])
            case "name", [token]:
                return self._variable(str(token))
            case "index", [token, index]:
                return _index(self._variable(str(token)), value(index))
            case "call", ["defined", argument] if argument.data == "name":
                return argument.children[0] in self.variables
            case "call", [token, *arguments]:
                return _call(str(token), [value(argument) for argument in arguments])
            case "either", [left, right]:
                return truth(value(left)) or truth(value(right))
            case "both", [left, right]:
                return truth(value(left)) and truth(value(right))
            case "binary", [left, sign, right]:
                return _combine(str(sign), value(left), value(right))
            case "prefixed", ["!", operand]:
                return not truth(value(operand))
            case "prefixed", [sign, operand]:
                return _number(value(operand)) * (-1 if sign == "-" else 1)
            case "span", _:
                first, *step, last = (_number(value(part)) for part in parts)
                return _range(first, step[0] if step else 1.0, last)
        elements = [value(part) for part in parts]
        return elements if kind == "array" else tuple(elements)

    def _variable(self, name: str) -> Value:
        if name in ("true", "false"):
            return name == "true"
        if name not in self.variables:
            raise ValueError(unknown("macro variable", name, self.variables))
        return self.variables[name]


def from_python(value: object, *, nested: bool = False) -> Value:
    """Convert a Python value. A sequence becomes an array, but a nested tuple stays a tuple."""
    if isinstance(value, bool | str):
        return value
    if isinstance(value, int | float) and math.isfinite(value):
        return float(value)
    if isinstance(value, list | tuple | range):
        elements = [from_python(element, nested=True) for element in value]
        return tuple(elements) if isinstance(value, tuple) and nested else elements
    raise ValueError(f"{value!r} is not a number, a string, a boolean or a list of them")


def as_text(value: Value) -> str:
    """Return the text that `@{...}` puts in the file. Like Dynare, it keeps 15 digits."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, str):
        return value
    elements = ", ".join(map(as_text, value))
    return f"[{elements}]" if isinstance(value, list) else f"({elements})"


def _size(value: Value) -> int:
    """Count a value's elements, nested ones included. Twenty characters count as one element."""
    if isinstance(value, list | tuple):
        return 1 + sum(map(_size, value))
    return 1 + len(value) // 20 if isinstance(value, str) else 1


def truth(value: Value) -> bool:
    """Return whether a condition holds."""
    if not isinstance(value, bool | float):
        raise ValueError("a condition must be a boolean or a number")
    return bool(value)


def _number(value: Value) -> float:
    if not isinstance(value, float):
        raise ValueError(f'"{as_text(value)[:40]}" is not a number')
    return value


def _combine(sign: str, left: Value, right: Value) -> Value:
    """Apply a binary operator."""
    if sign in ("==", "!="):
        return (repr(_plain(left)) == repr(_plain(right))) == (sign == "==")
    if sign == "in" and isinstance(right, list | tuple):
        return repr(_plain(left)) in {repr(_plain(element)) for element in right}
    if sign in _ORDERINGS and type(left) is type(right) and isinstance(left, float | str):
        return _ORDERINGS[sign](left, right)
    if sign in _ARITHMETIC and isinstance(left, float) and isinstance(right, float):
        return _ARITHMETIC[sign](left, right)
    if sign == "+" and isinstance(left, str) and isinstance(right, str):
        return left + right
    if sign == "+" and isinstance(left, list) and isinstance(right, list):
        return left + right
    if sign == "-" and isinstance(left, list) and isinstance(right, list):
        removed = {repr(_plain(element)) for element in right}
        return [element for element in left if repr(_plain(element)) not in removed]
    raise ValueError(f'"{sign}" is not supported between values of these types')


def _plain(value: Value) -> Value:
    """Turn -0 into 0, so that values can be compared by their repr, in which true is not 1."""
    return value + 0.0 if isinstance(value, float) else value


def _range(first: float, step: float, last: float) -> list[float]:
    """Return the range first:step:last, summed step by step as Dynare sums it."""
    if step == 0 or (last - first) / step > limits.MACRO_STEPS or first + step == first:
        raise ValueError(f"a range has more than {limits.MACRO_STEPS:,} elements, the limit")
    elements = []
    while first <= last if step > 0 else first >= last:
        elements.append(first)
        first += step
        if len(elements) > limits.MACRO_STEPS:
            break
    return elements


def _index(sequence: Value, index: Value) -> Value:
    """Return the element at a position counted from 1, or the elements at an array of positions."""
    if isinstance(sequence, bool | float):
        raise ValueError("only an array, a tuple or a string has elements")
    positions = [_number(each) for each in (index if isinstance(index, list) else [index])]
    for position in positions:
        if not position.is_integer() or not 1 <= position <= len(sequence):
            raise ValueError(f"the index {position:g} is not among 1 to {len(sequence)}")
    picked: list[Value] = [sequence[int(position) - 1] for position in positions]
    if isinstance(sequence, str):
        return "".join(map(as_text, picked))
    return picked[0] if len(picked) == 1 else picked


def _call(function: str, arguments: list[Value]) -> Value:
    match function, arguments:
        case "length", [str() | list() | tuple() as sequence]:
            return float(len(sequence))
        case "isempty", [str() | list() | tuple() as sequence]:
            return not sequence
        case "sum", [list() as elements]:
            return float(sum(map(_number, elements)))
        case _ if function in _NUMERIC_FUNCTIONS:
            try:
                return float(_NUMERIC_FUNCTIONS[function](*map(_number, arguments)))
            except TypeError:
                raise ValueError(f"{function}() has the wrong number of arguments") from None
    raise ValueError(f"the macro function {function}() is not supported with these arguments")
