"""What Dynare remembers between commands, and the statements that change it."""

import math
from collections.abc import Mapping

import numpy as np

from ...data.arrays import Floats
from .language.expressions import Node
from .language.modfile import (
    DISCOUNT,
    Assignment,
    Command,
    DatedShock,
    Homotopy,
    Moment,
    Shocks,
    ValueBlock,
)
from .language.source import refusal
from .solvers.algebra import Values, calculate
from .solvers.equations import Equations
from .solvers.paths import Conditions, check_length, history_length
from .structure import Structure

_ORDER_IN_BLOCK = ("variance", "stderr", "covariance", "corr")
_SIMULATIONS = ("stoch_simul", "perfect_foresight_setup", "simul")


class State:
    """The parameters, variables and shocks as the statements so far have left them."""

    def __init__(self, structure: Structure, supplied: Mapping[str, float]) -> None:
        self._supplied, self._exogenous = supplied, structure.economy.exogenous
        self.values: Values = dict.fromkeys(structure.equations.variables, 0.0) | dict(supplied)
        """The parameters that have a value, and the variables after the last block or `steady`."""
        self.given: set[str] = set()
        """The variables that a block has set."""
        self.before_endval: Values | None = None
        self.history: dict[tuple[str, int], float] | None = None
        self.covariance = np.zeros((len(self._exogenous),) * 2)
        self.dated_shocks: list[tuple[DatedShock, float]] = []
        self.homotopy: tuple[Values, Values] | None = None
        """The values at the start and at the end of `homotopy_setup`."""

    def apply(self, statement: Assignment | ValueBlock | Shocks | Homotopy) -> None:
        """Carry out an assignment or a block. A supplied parameter keeps its value."""
        if isinstance(statement, Assignment):
            if statement.name not in self._supplied:
                self.values[statement.name] = self._number(statement.place, statement.value)
        elif isinstance(statement, Shocks):
            self._shocks(statement)
        elif isinstance(statement, Homotopy):
            self.homotopy = self._numbers(statement.starts), self._numbers(statement.ends)
        elif statement.block == "histval":
            lines = statement.assignments
            self.history = {(x.name, x.shift): self._number(x.place, x.value) for x in lines}
        else:
            if statement.block == "endval":
                self.before_endval = dict(self.values)
            for line in statement.assignments:
                self.values[line.name] = self._number(line.place, line.value)
                self.given.add(line.name)

    def _number(self, place: str, node: Node) -> float:
        try:
            number = calculate(node, self.values)
        except KeyError as error:
            raise refusal(place, f'the parameter "{error.args[0]}" has no value yet.') from None
        if not math.isfinite(number):
            raise refusal(place, "this gives no finite real number.")
        return number

    def _numbers(self, lines: list[Assignment]) -> Values:
        return {line.name: self._number(line.place, line.value) for line in lines}

    def _shocks(self, block: Shocks) -> None:
        if block.overwrite:
            self.covariance[:] = 0
            self.dated_shocks = []
        self.dated_shocks += [(each, self._number(each.place, each.value)) for each in block.dated]
        for moment in sorted(block.moments, key=lambda each: _ORDER_IN_BLOCK.index(each.kind)):
            self._set_moment(moment)

    def _set_moment(self, moment: Moment) -> None:
        first, second = (self._exogenous.index(name) for name in moment.names)
        number = self._number(moment.place, moment.value)
        if moment.kind == "variance" and number < 0:
            raise refusal(moment.place, f"the variance {number:g} is negative.")
        if moment.kind == "stderr":
            number *= number
        elif moment.kind == "corr":
            if abs(number) > 1:
                raise refusal(moment.place, f"the correlation {number:g} is not from -1 to 1.")
            number *= math.sqrt(self.covariance[first, first] * self.covariance[second, second])
        self.covariance[first, second] = self.covariance[second, first] = number


def calibration(structure: Structure, supplied: Mapping[str, float]) -> State:
    """Return the state at the file's first simulation, without running a command.

    Variables' values from the first `endval` on belong to the file's own experiment, and are left
    out.
    """
    state, experiment = State(structure, supplied), False
    for statement in structure.file.statements:
        if isinstance(statement, Command):
            if statement.name in _SIMULATIONS:
                break
            if statement.name == "steady":
                _recalibrate(structure, state)
        elif isinstance(statement, ValueBlock | Homotopy):
            block = statement.block if isinstance(statement, ValueBlock) else "homotopy"
            experiment |= block == "endval"
            if block != "histval" and not experiment:
                state.apply(statement)
        else:
            state.apply(statement)
    _recalibrate(structure, state)
    return state


def _recalibrate(structure: Structure, state: State) -> None:
    if structure.set_by_formulas:
        state.values = structure.formulas(state.values)


def fixed_by_file(structure: Structure) -> dict[str, str]:
    """Return the parameters that cannot be supplied, with the place where the file changes each."""
    file = structure.file
    fixed = {line.name: line.place for line in file.steady_state_model}
    if file.ramsey_model:
        fixed[DISCOUNT] = file.ramsey_model.place
    after_command = False
    for statement in file.statements:
        after_command |= isinstance(statement, Command)
        if isinstance(statement, Homotopy):
            fixed |= {line.name: line.place for line in statement.ends}
        elif isinstance(statement, Assignment) and after_command:
            fixed[statement.name] = statement.place
    return fixed


def conditions_of_file(
    equations: Equations, state: State, place: str, periods: int
) -> tuple[Conditions, list[str]]:
    """Return what `perfect_foresight_setup` fixes, and notes on the values left to a default."""
    check_length(equations, place, periods)
    exogenous = np.tile([state.values[name] for name in equations.exogenous], (periods, 1))
    for shock, value in state.dated_shocks:
        if shock.last > periods:
            raise refusal(shock.place, f"period {shock.last} is after the last one, {periods}.")
        cells = exogenous[shock.first - 1 : shock.last, equations.exogenous.index(shock.name)]
        cells[:] = cells * value if shock.multiplies else value
    history, unset = _history(equations, state, place)
    notes = [f"{place}: histval leaves these at zero: {', '.join(unset)}."] if unset else []
    return Conditions(history, exogenous, dict(state.values)), notes


def _history(equations: Equations, state: State, place: str) -> tuple[Floats, list[str]]:
    """Return the rows up to period 0, and the lagged values that `histval` leaves at zero."""
    length, variables = history_length(equations), equations.variables
    if state.history is None:
        initial = state.before_endval or state.values
        return np.tile([initial[name] for name in variables], (length, 1)), []
    if state.before_endval is not None:
        reason = "histval and endval cannot both be used. With histval, initval gives the end."
        raise refusal(place, reason)
    for name, shift in state.history:
        if shift <= -length:
            raise refusal(place, f"histval gives {name}({shift}), which no lag reaches.")
    rows = [
        [state.history.get((n, shift), 0.0) for n in variables] for shift in range(1 - length, 1)
    ]
    needed = [(name, -lag) for name in variables for lag in range(equations.lags.get(name, 0))]
    unset = [f"{name}({shift})" for name, shift in needed if (name, shift) not in state.history]
    return np.array(rows), unset
