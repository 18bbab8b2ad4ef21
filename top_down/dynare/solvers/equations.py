"""The model block as dynamic and static equations, and a Ramsey planner's conditions on them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import casadi

from ....data.errors import InputError
from .. import limits
from ..language.expressions import Node, names_in
from ..language.modfile import DISCOUNT, Equation, ModFile
from ..language.source import refusal
from .algebra import STEADY, Compiled, Expression, Symbols, column


@dataclass(frozen=True, eq=False)
class Equations:
    """A model's equations. Leads and lags stay as written, with no auxiliary variables."""

    place: str
    symbols: Symbols
    endogenous: tuple[str, ...]
    exogenous: tuple[str, ...]
    residuals: Expression
    labels: Sequence[str]
    static_residuals: Expression
    """The residuals with the equations tagged `static` in place of those tagged `dynamic`."""
    static_labels: Sequence[str]
    has_static_equations: bool = False

    @property
    def variables(self) -> tuple[str, ...]:
        return self.endogenous + self.exogenous

    @cached_property
    def dynamic(self) -> Compiled:
        return Compiled(self.symbols, self.residuals, self.variables, self.labels)

    @cached_property
    def static(self) -> Compiled:
        residuals = self.symbols.static(self.static_residuals)
        return Compiled(self.symbols, residuals, self.variables, self.static_labels)

    @cached_property
    def lags(self) -> dict[str, int]:
        """Return the longest lag of each variable that has a lag."""
        return {name: -shift for name, shift in sorted(self.dynamic.dated)[::-1] if shift < 0}

    @cached_property
    def leads(self) -> dict[str, int]:
        return {name: shift for name, shift in sorted(self.dynamic.dated) if shift > 0}

    @property
    def looks_ahead(self) -> list[str]:
        """Return the endogenous variables that have a lead."""
        return [name for name in self.endogenous if name in self.leads]

    @property
    def uses_steady_state(self) -> bool:
        return any(name.startswith(STEADY) for name in self.dynamic.constant_names)

    @cached_property
    def _parameters(self) -> list[str]:
        both = column([self.residuals, self.static_residuals])
        return [name for name in self.symbols.contents(both)[1] if not name.startswith(STEADY)]

    def require_parameters(self, values: Mapping[str, float]) -> None:
        if missing := sorted(name for name in self._parameters if name not in values):
            raise refusal(self.place, f"these parameters have no value: {', '.join(missing)}.")


def model_equations(file: ModFile) -> Equations:
    """Build a file's equations. Raise InputError unless they fit its variables."""
    endogenous, exogenous = file.names("endogenous"), file.names("exogenous")
    if len(endogenous + exogenous) > limits.VARIABLES:
        raise refusal(file.model_place, f"there are more than {limits.VARIABLES:,} variables.")
    symbols = Symbols(file.model_place, endogenous + exogenous, file.predetermined)
    for local in file.local_variables:
        symbols.define(local)
    built = [(each, symbols.expression(each.residual)) for each in file.equations]
    dynamic = [(each, residual) for each, residual in built if "static" not in each.tags]
    static = [(each, residual) for each, residual in built if "dynamic" not in each.tags]
    tagged = len(dynamic) < len(built)
    equations = Equations(
        file.model_place, symbols, endogenous, exogenous, *_stack(dynamic), *_stack(static), tagged
    )
    if problems := _miscounts(file, len(dynamic), len(static)) + _unused_variables(file, equations):
        raise InputError(problems[: limits.REPORTED_PROBLEMS])
    if file.linear and (curved := equations.dynamic.nonlinear()):
        reason = "the model is declared linear, and this equation is not."
        raise InputError(f"{dynamic[row][0].place}: {reason}" for row in curved)
    return equations


def _stack(built: list[tuple[Equation, Expression]]) -> tuple[Expression, list[str]]:
    labels = []
    for number, (equation, _) in enumerate(built, 1):
        name = f'"{equation.tags["name"]}"' if "name" in equation.tags else number
        labels.append(f"equation {name} ({equation.place})")
    return column([residual for _, residual in built]), labels


def _miscounts(file: ModFile, dynamic: int, static: int) -> list[str]:
    place, unknowns = file.model_place, len(file.names("endogenous"))
    if dynamic != static:
        return [f"{place}: the tags [static] and [dynamic] must come in pairs."]
    if file.ramsey_model and not 0 < dynamic < unknowns:
        return [f"{place}: ramsey_model needs fewer equations than endogenous variables."]
    if not file.ramsey_model and not 0 < dynamic == unknowns:
        return [f"{place}: there are {dynamic} equation(s) for {unknowns} endogenous variable(s)."]
    return []


def _unused_variables(file: ModFile, equations: Equations) -> list[str]:
    found = {name for name, _ in equations.dynamic.dated}
    if missing := [name for name in equations.variables if name not in found]:
        # A shock may be switched off by a factor of zero, which takes it out of the expression.
        nodes = [each.residual for each in file.equations] + [x.value for x in file.local_variables]
        found |= set().union(*map(names_in, nodes)) & set(equations.exogenous)
    return [
        f'{file.declarations[name].place}: "{name}" is declared, but no equation depends on it.'
        for name in missing
        if name not in found
    ]


def planner_equations(
    economy: Equations, objective: Node, instruments: Sequence[str] = ()
) -> Equations:
    """Return the economy's equations with the planner's first-order conditions.

    The planner takes the timeless perspective, and chooses the endogenous variables and the
    exogenous `instruments`. For each such variable y,

        sum over k of discount^-k * d(objective + multipliers . equations)(-k) / dy = 0
    """
    if economy.has_static_equations:
        raise refusal(economy.place, "a planner's problem cannot have [static] equations.")
    symbols, chosen = economy.symbols, economy.endogenous + tuple(instruments)
    multipliers = tuple(f"multiplier {number + 1}" for number in range(len(economy.labels)))
    weights = column([symbols.dated(name) for name in multipliers])
    lagrangian = symbols.expression(objective) + casadi.dot(weights, economy.residuals)
    conditions = {name: casadi.SX(0) for name in chosen}
    dated = [each for each in symbols.contents(lagrangian)[0] if each[0] in conditions]
    gradient = casadi.gradient(lagrangian, column([symbols.dated(*each) for each in dated]))
    for index, (name, shift) in enumerate(dated):
        term = symbols.shifted(gradient[index], -shift)
        conditions[name] += symbols.constant(DISCOUNT) ** -shift * term
    residuals = column([economy.residuals, *conditions.values()])
    labels = [*economy.labels, *(f'the planner\'s condition for "{name}"' for name in chosen)]
    exogenous = tuple(name for name in economy.exogenous if name not in instruments)
    both = (residuals, labels, residuals, labels)  # the static equations are the dynamic ones
    return Equations(economy.place, symbols, chosen + multipliers, exogenous, *both)
