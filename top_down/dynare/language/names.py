"""Which names an expression may use, and where."""

import re
from collections.abc import Collection

from ....data.errors import unknown
from .. import limits
from .grammar import parse
from .sentences import Sentence
from .source import refusal
from .statements import Assignment, Kind, ModFile
from .syntax import ARGUMENT_COUNTS, OVER_TIME, Call, Node, Symbol, names_in, walk

VARIABLES: tuple[Kind, ...] = ("endogenous", "exogenous")
NUMBERS: tuple[Kind, ...] = ("parameter", "constant")
IN_MODEL: tuple[Kind, ...] = (*VARIABLES, "parameter", "local")
_LONG_NAME = re.compile(r"(.*)\[([^\[\]]*)\]\s*", re.DOTALL)
_CALLED = {
    "endogenous": "an endogenous variable",
    "exogenous": "an exogenous variable",
    "parameter": "a parameter",
    "local": "a local variable of the model block",
    "constant": "not declared",
}


def label_and_unit(long_name: str) -> tuple[str, str]:
    """A long name may end with its unit in brackets. Without one, the unit is blank."""
    found = _LONG_NAME.fullmatch(long_name)
    return (found[1].strip(), found[2].strip()) if found else (long_name.strip(), "")


def require(file: ModFile, place: str, name: str, kinds: Collection[Kind]) -> None:
    """Refuse a name that is not declared as one of the kinds."""
    kind = file.kind(name)
    if kind is None:
        raise refusal(place, unknown("name", name, file.names(*kinds)))
    if kind not in kinds:
        raise refusal(place, f'"{name}" is {_CALLED[kind]}, so it cannot stand here.')


def check(
    file: ModFile,
    sentence: Sentence,
    root: Node,
    kinds: Collection[Kind],
    *,
    dated: bool = False,
    also: Collection[str] = (),
) -> Node:
    """The expression, if it uses only these kinds of name, and leads and lags only if `dated`."""
    for node, depth in walk(root):
        if depth > limits.EXPRESSION_DEPTH:
            reason = f"the expression is more than {limits.EXPRESSION_DEPTH} levels deep."
            raise refusal(sentence.place, reason)
        if isinstance(node, Symbol):
            place = sentence.places[node.line - 1]
            if node.name not in also:
                require(file, place, node.name, kinds)
            if node.shift:
                _check_shift(place, node, dated and file.kind(node.name) in VARIABLES)
        elif isinstance(node, Call) and node.function != "-":
            _check_call(file, sentence.places[node.line - 1], node, dated)
    return root


def expression(
    file: ModFile, sentence: Sentence, kinds: Collection[Kind], *, dated: bool = False
) -> Node:
    first, *others = parse(sentence, "expressions")
    if others:
        raise refusal(sentence.place, "expected one expression, with a point for decimals.")
    return check(file, sentence, first, kinds, dated=dated)


def assignment(sentence: Sentence, *, dated: bool = False) -> Assignment:
    """NAME = EXPRESSION, whose names are yet to be checked."""
    tags, target, value = parse(sentence, "equation")
    if tags or value is None or not isinstance(target, Symbol):
        raise refusal(sentence.place, "expected NAME = EXPRESSION.")
    if target.shift:
        _check_shift(sentence.place, target, dated)
    return Assignment(sentence.place, target.name, value, target.shift)


def _check_shift(place: str, symbol: Symbol, allowed: bool) -> None:
    if not allowed:
        raise refusal(place, f'"{symbol.name}" cannot have a lead or lag here. Is a * missing?')
    if abs(symbol.shift) > limits.LEAD_OR_LAG:
        raise refusal(place, f"a lead or lag is longer than {limits.LEAD_OR_LAG} periods.")


def _check_call(file: ModFile, place: str, call: Call, dated: bool) -> None:
    name = call.function
    if name in file.declarations:
        raise refusal(place, f'a lead or lag of "{name}" must be a whole number. Is a * missing?')
    if name not in ARGUMENT_COUNTS:
        raise refusal(place, f"{name}() is not supported, and MATLAB functions are not run.")
    if len(call.operands) not in ARGUMENT_COUNTS[name]:
        counts = " or ".join(map(str, ARGUMENT_COUNTS[name]))
        raise refusal(place, f"{name}() takes {counts} argument(s), not {len(call.operands)}.")
    if name in OVER_TIME and not dated:
        raise refusal(place, f"{name}() has a meaning only in the model block.")
    if name == "steady_state" and "exogenous" in map(file.kind, names_in(call.operands[0])):
        raise refusal(place, "steady_state() cannot take an exogenous variable.")
