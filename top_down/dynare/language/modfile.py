"""What a model file holds once it is read, and which of its names an expression may use."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any, Literal

from ....data.errors import unknown
from .. import limits
from .expressions import ARGUMENT_COUNTS, OVER_TIME, Call, Node, Symbol, names_in, parse, walk
from .source import Sentence, refusal

Kind = Literal["endogenous", "exogenous", "parameter", "local", "constant"]
DISCOUNT = "optimal_policy_discount_factor"
"""Dynare's name for the parameter that `planner_discount` sets."""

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


@dataclass(frozen=True)
class Declaration:
    place: str
    kind: Kind
    long_name: str = ""
    end: int = 0
    """The offset in the expanded text at which the declaring statement ends."""


@dataclass(frozen=True)
class Equation:
    place: str
    residual: Node
    tags: dict[str, str]


@dataclass(frozen=True)
class Assignment:
    place: str
    name: str
    value: Node
    shift: int = 0


@dataclass(frozen=True)
class ValueBlock:
    """An `initval`, `endval` or `histval` block."""

    place: str
    block: str
    assignments: list[Assignment]


@dataclass(frozen=True)
class Moment:
    """A variance, `stderr`, covariance or `corr` of shocks."""

    place: str
    kind: Literal["variance", "stderr", "covariance", "corr"]
    names: tuple[str, str]
    value: Node


@dataclass(frozen=True)
class DatedShock:
    """An exogenous variable's value from period `first` to `last`, or its factor in `mshocks`."""

    place: str
    name: str
    first: int
    last: int
    value: Node
    multiplies: bool


@dataclass(frozen=True)
class Shocks:
    place: str
    overwrite: bool
    moments: list[Moment] = field(default_factory=list)
    dated: list[DatedShock] = field(default_factory=list)


@dataclass(frozen=True)
class Homotopy:
    place: str
    starts: list[Assignment]
    ends: list[Assignment]


@dataclass(frozen=True)
class Command:
    place: str
    name: str
    options: dict[str, Any]
    variables: tuple[str, ...] = ()


Statement = Assignment | ValueBlock | Shocks | Homotopy | Command


@dataclass
class ModFile:
    """A model file's declarations, equations and statements."""

    name: str
    text: str
    """The file's text, with macros expanded and comments kept."""
    notes: list[str]
    declarations: dict[str, Declaration] = field(default_factory=dict)
    predetermined: set[str] = field(default_factory=set)
    model_place: str = ""
    linear: bool = False
    local_variables: list[Assignment] = field(default_factory=list)
    equations: list[Equation] = field(default_factory=list)
    steady_state_model: list[Assignment] = field(default_factory=list)
    steady_state_spans: list[tuple[int, int]] = field(default_factory=list)
    planner_objective: Assignment | None = None
    ramsey_model: Command | None = None
    statements: list[Statement] = field(default_factory=list)
    """The assignments, blocks and commands that Dynare carries out in order."""
    spans: list[tuple[int, int]] = field(default_factory=list)
    """The span of each statement in `text`."""

    def names(self, *kinds: Kind) -> tuple[str, ...]:
        """Return the names of these kinds, ordered by kind and then by declaration."""
        declared = self.declarations.items()
        return tuple(name for kind in kinds for name, each in declared if each.kind == kind)

    def kind(self, name: str) -> Kind | None:
        return self.declarations[name].kind if name in self.declarations else None


def label_and_unit(long_name: str) -> tuple[str, str]:
    """Split a long name such as "Capacity [GW]". Without brackets, the unit is blank."""
    found = _LONG_NAME.fullmatch(long_name)
    return (found[1].strip(), found[2].strip()) if found else (long_name.strip(), "")


def require_kind(file: ModFile, place: str, name: str, kinds: Collection[Kind]) -> None:
    """Refuse a name that is not declared as one of the kinds."""
    kind = file.kind(name)
    if kind is None:
        raise refusal(place, unknown("name", name, file.names(*kinds)))
    if kind not in kinds:
        raise refusal(place, f'"{name}" is {_CALLED[kind]}, so it cannot stand here.')


def check_expression(
    file: ModFile,
    sentence: Sentence,
    root: Node,
    kinds: Collection[Kind],
    *,
    dated: bool = False,
    also: Collection[str] = (),
) -> Node:
    """Return the expression, or refuse it if it uses a name not of `kinds` or in `also`.

    Leads, lags, `diff()` and `steady_state()` are allowed only if `dated`.
    """
    for node, depth in walk(root):
        if depth > limits.EXPRESSION_DEPTH:
            reason = f"the expression is more than {limits.EXPRESSION_DEPTH} levels deep."
            raise refusal(sentence.place, reason)
        if isinstance(node, Symbol):
            place = sentence.places[node.line - 1]
            if node.name not in also:
                require_kind(file, place, node.name, kinds)
            if node.shift:
                _check_shift(place, node, dated and file.kind(node.name) in VARIABLES)
        elif isinstance(node, Call) and node.function != "-":
            _check_call(file, sentence.places[node.line - 1], node, dated)
    return root


def read_expression(
    file: ModFile, sentence: Sentence, kinds: Collection[Kind], *, dated: bool = False
) -> Node:
    """Parse and check a sentence that is a single expression."""
    first, *others = parse(sentence, "expressions")
    if others:
        raise refusal(sentence.place, "expected one expression, with a point for decimals.")
    return check_expression(file, sentence, first, kinds, dated=dated)


def read_assignment(sentence: Sentence, *, dated: bool = False) -> Assignment:
    """Parse NAME = EXPRESSION. The caller must check its names."""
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
