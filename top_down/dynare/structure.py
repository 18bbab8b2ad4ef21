"""A file's equations and its way to a steady state, which all its calibrations share."""

from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property

from ...data.errors import InputError, SolveError
from . import limits
from .language.expressions import Node, names_in
from .language.modfile import Command, ModFile
from .language.source import refusal
from .solvers import steady
from .solvers.algebra import Values
from .solvers.equations import Equations, model_equations, planner_equations


class Structure:
    """A model file with its equations, which are parsed and differentiated only once."""

    def __init__(self, file: ModFile) -> None:
        self.file = file
        self.economy = model_equations(file)
        self.equations = self.economy
        """The economy's equations, and under `ramsey_model` the planner's conditions too."""
        if file.ramsey_model:
            if file.planner_objective is None:
                raise refusal(file.ramsey_model.place, "ramsey_model needs a planner_objective.")
            objective = file.planner_objective
            self.equations = self.planner(objective.place, objective.value, ())
        commands = [each for each in file.statements if isinstance(each, Command)]
        if len(commands) > limits.COMMANDS:
            raise refusal(commands[-1].place, f"there are more than {limits.COMMANDS} commands.")
        reasons = ((each.place, self._unsupported(each)) for each in commands)
        if problems := [f"{place}: {reason}" for place, reason in reasons if reason]:
            raise InputError(problems)

    def _unsupported(self, command: Command) -> str | None:
        """Return why a command cannot be run on this model, or None if it can."""
        order = command.options.get("order", 2)
        if command.name == "stoch_simul" and order > 1 and self.equations.dynamic.nonlinear():
            asked = f"order={order}" if "order" in command.options else "no order, which means 2"
            return f"stoch_simul has {asked}. Only first order is supported: write order=1."
        if self.file.ramsey_model and command.name in ("simul", "perfect_foresight_setup"):
            return "perfect foresight under ramsey_model is not supported."
        return None

    def planner(self, place: str, objective: Node, instruments: tuple[str, ...]) -> Equations:
        """Return the equations of a Ramsey planner who maximises `objective`."""
        if ambiguous := sorted(names_in(objective) & self.file.predetermined):
            reason = f'"{ambiguous[0]}" is predetermined, so its date in an objective is unclear.'
            raise refusal(place, reason)
        return planner_equations(self.economy, objective, instruments)

    @cached_property
    def set_by_formulas(self) -> list[str]:
        """Return the parameters that `steady_state_model` sets."""
        assigned = dict.fromkeys(line.name for line in self.file.steady_state_model)
        return [name for name in assigned if self.file.kind(name) == "parameter"]

    def formulas(self, values: Values) -> Values:
        """Return the values after `steady_state_model`, without verifying them."""
        found = steady.evaluate_formulas(self.file.steady_state_model, values)
        kept = (*self.economy.endogenous, *self.set_by_formulas)
        return values | {name: found[name] for name in kept}

    def steady_state(
        self, values: Values, anchors: Iterable[Values] = (), *, check: bool = True
    ) -> Values:
        """Return the steady state at the parameters and exogenous variables in `values`.

        The endogenous variables in `values` are the guess. If it fails, homotopy starts from the
        calibrations in `anchors`.
        """
        economy = self.economy
        if self.file.ramsey_model:
            return self._under_planner(values, self.file.ramsey_model.options)
        if self.file.steady_state_model:
            values = self.formulas(values)
            economy.require_parameters(values)
            if check:
                complaint = "steady_state_model does not give a steady state"
                steady.verify(economy, economy.static, values, complaint)
        else:
            values = steady.solve_static(economy, values, anchors)
        if check and economy.has_static_equations:
            complaint = "the [static] equations do not give a steady state of the [dynamic] ones"
            steady.verify(economy, economy.dynamic, values, complaint)
        return values

    def _under_planner(self, values: Values, options: dict[str, tuple[str, ...]]) -> Values:
        free = [n for n in self.economy.endogenous if n not in options.get("instruments", ())]
        if self.file.steady_state_model:
            values = self.formulas(values)
        elif len(free) == len(self.economy.labels):
            with suppress(SolveError):  # initval may still be a good enough guess for the whole
                values = steady.solve_static(self.economy, values, unknowns=free)
        found = steady.planner_steady_state(self.equations, values)
        self.require_same_calibration(values, found)
        return found

    def require_same_calibration(self, first: Values, second: Values) -> None:
        """Refuse two steady states between which `steady_state_model` changes a parameter."""
        if not self.set_by_formulas:
            return
        before, after = self.formulas(first), self.formulas(second)
        for name in self.set_by_formulas:
            if abs(before[name] - after[name]) > 1e-10 * abs(before[name]):
                raise refusal(
                    self.file.steady_state_model[0].place,
                    f'steady_state_model makes the parameter "{name}" {before[name]:.6g} in one '
                    f"steady state and {after[name]:.6g} in the other. Set it outside the block.",
                )
