"""The conditions of a deterministic simulation, as a caller gives them from Python."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from ...data.errors import InputError
from .arguments import Numbers, Paths, arrays, numbers
from .deferred import pd
from .language.source import refusal
from .solvers.algebra import Array, Values
from .solvers.paths import Conditions, check_length, history_length
from .structure import Structure


class Experiment:
    """A history, and paths for the exogenous variables. One without a path stays as in period 0."""

    def __init__(
        self,
        structure: Structure,
        values: Values,
        periods: int,
        exogenous: Paths | None,
        initial: Paths | None,
    ) -> None:
        file, equations = structure.file, structure.equations
        if file.ramsey_model:
            raise refusal(file.ramsey_model.place, "paths under ramsey_model are not supported.")
        check_length(equations, file.name, periods)
        self._structure, self._equations, self._values = structure, equations, values
        self._history = self._given_history(initial)
        self._start = {
            name: values[name] if np.isnan(last := self._history[name][-1]) else float(last)
            for name in equations.exogenous
        }
        self._exogenous = self._given_paths(exogenous, periods)

    def _given_history(self, initial: Paths | None) -> dict[str, Array]:
        length = history_length(self._equations)
        variables = self._equations.variables
        history = dict(zip(variables, np.full((len(variables), length), np.nan), strict=True))
        for name, given in arrays(initial, "variable", variables).items():
            recent = given[-length:] if given.ndim else np.full(length, given)
            history[name][length - recent.size :] = recent
            if self._lacks(history, name) or any(map(math.isinf, recent)):
                lags = self._equations.lags.get(name, 1)
                raise InputError(f'"{name}" needs finite initial values for {lags} period(s).')
        return history

    def _lacks(self, history: dict[str, Array], name: str) -> bool:
        lags = self._equations.lags.get(name)
        return lags is not None and any(map(math.isnan, history[name][-lags:]))

    def _lacking(self) -> list[str]:
        return [name for name in self._history if self._lacks(self._history, name)]

    def _given_paths(self, exogenous: Paths | None, periods: int) -> Array:
        names = self._equations.exogenous
        paths = np.tile([self._start[name] for name in names], (periods, 1))
        for name, path in arrays(exogenous, "exogenous variable", names).items():
            if path.shape not in ((), (periods,)) or not np.isfinite(path).all():
                raise InputError(
                    f'the path of "{name}" needs one finite number, or one for each of the '
                    f"{periods} periods. It has {np.isfinite(path).sum()} among {path.size} values."
                )
            paths[:, names.index(name)] = path
        return paths

    def _end(self) -> Values:
        return dict(zip(self._equations.exogenous, self._exogenous[-1].tolist(), strict=True))

    def _conditions(self, defaults: Values, terminal: Values) -> Conditions:
        past = np.array(list(self._history.values())).T
        fill = [defaults.get(name, np.nan) for name in self._history]
        return Conditions(np.where(np.isnan(past), fill, past), self._exogenous, terminal)

    def between_steady_states(
        self, steady_state: Callable[[Values], Values], terminal: Numbers | None
    ) -> Conditions:
        """Steady states fill in what is not given at either end."""
        equations, first = self._equations, self._values | self._start
        defaults = dict(self._start)
        untouched = all(np.isnan(self._history[name]).all() for name in equations.endogenous)
        lacking = [name for name in self._lacking() if name not in defaults]
        if untouched or lacking:
            first = steady_state(first)
            defaults |= {name: first[name] for name in (first if untouched else lacking)}
        given = numbers(terminal, "variable", equations.variables)
        last = first | self._end() | given
        if any(name not in given for name in equations.endogenous):
            last = steady_state(last) | given
        self._structure.require_same_calibration(self._values, last)
        self._structure.require_same_calibration(self._values, first)
        return self._conditions(defaults, last)

    def guessed(self, earlier: pd.DataFrame, conditions: Conditions) -> Array:
        """The endogenous variables from period 1. Terminal values stand for what is missing."""
        names = list(self._equations.endogenous)
        given = earlier.reindex(index=range(1, len(self._exogenous) + 1), columns=names)
        values = given.to_numpy(float)
        return np.where(np.isfinite(values), values, [conditions.terminal[n] for n in names])

    def looking_back(
        self, steady_state: Callable[[Values], Values], set_by_file: set[str]
    ) -> Conditions:
        """Every lagged value must be given, but for an exogenous one that `initval` sets."""
        equations = self._equations
        if ahead := equations.looks_ahead:
            reason = f"the model looks ahead to {', '.join(ahead)}, so it needs perfect foresight."
            raise refusal(equations.place, reason)
        defaulted = set_by_file.intersection(equations.exogenous)
        if lacking := [name for name in self._lacking() if name not in defaulted]:
            reason = f"these variables are lagged and have no initial value: {', '.join(lacking)}."
            raise refusal(equations.place, reason)
        last = self._values | self._end()
        return self._conditions(
            self._start, steady_state(last) if equations.uses_steady_state else last
        )
