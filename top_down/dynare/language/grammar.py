"""The grammar of a sentence, with Dynare's precedence: -a^b is -(a^b), and a^b^c is an error."""

from functools import cache, lru_cache
from typing import Any

import lark

from .sentences import Sentence
from .source import refusal
from .syntax import ARGUMENT_COUNTS, Call, Chain, Node, Symbol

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

    def declaration(self, parts: list[Any]) -> tuple[Symbol, str, dict[str, str]]:
        return self.symbol(parts), (parts[1] or "")[1:-1], parts[2] or {}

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
    """A model's variants, and models that include the same files, share most sentences."""
    return _parser().parse(text, start=start)


def parse(sentence: Sentence, start: str) -> Any:
    """The parts of the rule `start` of the grammar, as a list that must not be changed."""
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
