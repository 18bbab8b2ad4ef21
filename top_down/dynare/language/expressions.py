"""Expressions as trees, and the grammar that parses a sentence into them.

Precedence is Dynare's: -a^b is -(a^b), and a^b^c is an error.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

import lark

from .source import Sentence, refusal

ARGUMENT_COUNTS = {
    **dict.fromkeys(("exp", "log", "ln", "log10", "sqrt", "cbrt", "sign", "abs", "erf"), (1,)),
    **dict.fromkeys(("sin", "cos", "tan", "asin", "acos", "atan"), (1,)),
    **dict.fromkeys(("max", "min"), (2,)),
    **dict.fromkeys(("normcdf", "normpdf"), (1, 3)),
    **dict.fromkeys(("steady_state", "diff"), (1,)),
}
OVER_TIME = ("steady_state", "diff")
"""The functions that have a meaning only in the model block."""

_GRAMMAR = r"""
equation: ["[" tags "]"] expression ["=" expression]
expressions: expression ("," expression)*
values: value (","? value)*
declarations: declaration (","? declaration)* ","?

declaration: NAME [TEX] ["(" tags ")"]
tags: tag ("," tag)*
tag: NAME ["=" STRING]
?value: number | "(" expression ")" | SIGN number -> prefixed

?expression: ordering (EQUALITY ordering)*
?ordering: sum (ORDERING sum)*
?sum: product (SIGN product)*
?product: signed (TIMES signed)*
?signed: power | prefixed
prefixed: SIGN signed
?power: atom (POWER (atom | prefixed))?
?atom: number
    | NAME -> symbol
    | NAME "(" expression ("," expression)* ")" -> call
    | "(" expression ")"
number: NUMBER

EQUALITY.2: "==" | "!="
ORDERING: "<=" | ">=" | "<" | ">"
SIGN: "+" | "-"
TIMES: "*" | "/"
POWER: "^"
NAME: /[A-Za-z_][A-Za-z0-9_]*/
NUMBER: /([0-9]+\.?[0-9]*|\.[0-9]+)([eEdD][+-]?[0-9]+)?/
STRING: /'[^'\n]*'/ | /"[^"\n]*"/
TEX: /\$[^$]*\$/
%ignore /\s+/
"""


@dataclass(frozen=True, slots=True)
class Symbol:
    """A name at a date, such as k(-1)."""

    name: str
    shift: int = 0
    """The lead, or minus the lag."""
    line: int = 1
    """The line within the sentence, counted from 1."""


@dataclass(frozen=True, slots=True)
class Call:
    """A call of a function. The unary minus is the function "-"."""

    function: str
    operands: tuple["Node", ...]
    line: int = 1


@dataclass(frozen=True, slots=True)
class Chain:
    """Operands joined from left to right, so that a long sum is no deeper than a short one."""

    operands: tuple["Node", ...]
    signs: tuple[str, ...]


Node = float | Symbol | Call | Chain


def walk(root: Node) -> Iterator[tuple[Node, int]]:
    """Yield every node from left to right, with its depth."""
    waiting = [(root, 1)]
    while waiting:
        node, depth = waiting.pop()
        yield node, depth
        if isinstance(node, Call | Chain):
            waiting.extend((operand, depth + 1) for operand in reversed(node.operands))


def names_in(root: Node) -> set[str]:
    return {node.name for node, _ in walk(root) if isinstance(node, Symbol)}


class _Builder(lark.Transformer[Any, Any]):
    def number(self, parts: list[Any]) -> float:
        return float(parts[0].lower().replace("d", "e"))

    def symbol(self, parts: list[Any]) -> Symbol:
        return Symbol(str(parts[0]), 0, parts[0].line)

    def prefixed(self, parts: list[Any]) -> Any:
        sign, operand = parts
        if sign == "+":
            return operand
        return -operand if isinstance(operand, float) else Call("-", (operand,))

    def call(self, parts: list[Any]) -> Node:
        name, first, *others = parts
        if name.lower() in ARGUMENT_COUNTS:
            return Call(name.lower(), (first, *others), name.line)
        if isinstance(first, float) and first.is_integer() and not others:
            return Symbol(str(name), int(first), name.line)
        return Call(str(name), (first, *others), name.line)

    def _chain(self, parts: list[Any]) -> Chain:
        return Chain(tuple(parts[::2]), tuple(map(str, parts[1::2])))

    def tag(self, parts: list[Any]) -> tuple[str, str]:
        return parts[0].lower(), (parts[1] or "")[1:-1]

    def tags(self, parts: list[Any]) -> dict[str, str]:
        return dict(parts)

    def declaration(self, parts: list[Any]) -> tuple[Symbol, dict[str, str]]:
        return self.symbol(parts), parts[2] or {}

    def _listed(self, parts: list[Any]) -> list[Any]:
        return parts

    expression = ordering = sum = product = power = _chain
    equation = expressions = values = declarations = _listed


@cache
def _parser() -> lark.Lark:
    starts = ["equation", "expressions", "values", "declarations"]
    return lark.Lark(_GRAMMAR, parser="lalr", lexer="basic", start=starts, transformer=_Builder())


@lru_cache(maxsize=4096)
def _parsed(text: str, start: str) -> Any:
    """Parse a text once, since a model's variants and included files share most sentences."""
    return _parser().parse(text, start=start)


def parse(sentence: Sentence, start: str) -> Any:
    """Return the parts of the grammar's rule `start`, in a shared list that must not be changed."""
    try:
        return _parsed(sentence.text, start)
    except lark.UnexpectedInput as error:
        place = sentence.places[max(error.line, 1) - 1]
        raise refusal(place, _complaint(error)) from None


def _complaint(error: lark.UnexpectedInput) -> str:
    if isinstance(error, lark.UnexpectedCharacters):
        return f'the character "{error.char}" (U+{ord(error.char):04X}) has no meaning here.'
    if not isinstance(error, lark.UnexpectedToken) or error.token.type == "$END":
        return "the statement ends too early. Check its parentheses and last operator."
    if error.token.type == "POWER":
        return 'unexpected "^". A power of a power needs parentheses.'
    return f'unexpected "{error.token[:40]}". Is a semicolon or an operator missing before it?'
