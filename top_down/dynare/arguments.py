"""What a caller gives from Python: numbers, paths and expressions, and the experiment they make."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ...data.arrays import Floats
from ...data.errors import InputError, unknown
from .language.expressions import Node
from .language.modfile import VARIABLES, ModFile, read_expression
from .language.source import Sentence, refusal
from .solvers.algebra import STEADY, Compiled, Symbols, Values
from .solvers.paths import Conditions, check_length, history_length
from .structure import Structure

if TYPE_CHECKING:
    import pandas as pd

Numbers: TypeAlias = "Mapping[str, float] | pd.Series[Any]"
"""A number for each name."""
Paths: TypeAlias = "Mapping[str, ArrayLike] | pd.Series[Any] | pd.DataFrame"
"""For each name, a number or a number for each period, read by position and not by index."""


def _arrays(given: Paths | None, what: str, known: Collection[str]) -> dict[str, Floats]:
    """Check the names, and return each value as an array of at most one dimension, NaN allowed."""
    found, problems, names = {}, [], set(known)
    items: Any = () if given is None else given.items()
    for name, value in items:
        if name not in names:
            problems.append(unknown(what, str(name), known))
        elif name in found:
            problems.append(f'the {what} "{name}" is given twice.')
        elif (array := np.asarray(value)).dtype.kind not in "fiub" or array.ndim > 1:
            problems.append(f'the {what} "{name}" is given something that is not numbers.')
        else:
            found[name] = array.astype(float)
    if problems:
        raise InputError(problems)
    return found


def check_numbers(given: Numbers | None, what: str, known: Collection[str]) -> Values:
    """Return the values as floats. Raise InputError for unknown names and non-finite values."""
    found = _arrays(given, what, known)
    if wrong := [name for name, value in found.items() if value.ndim or not np.isfinite(value)]:
        raise InputError(f'the {what} "{name}" needs one finite number.' for name in wrong)
    return {name: float(value) for name, value in found.items()}


class Experiment:
    """A history, and the exogenous paths. A variable with no path stays as in period 0."""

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

    def _given_history(self, initial: Paths | None) -> dict[str, Floats]:
        length, variables = history_length(self._equations), self._equations.variables
        history = dict(zip(variables, np.full((len(variables), length), np.nan), strict=True))
        for name, given in _arrays(initial, "variable", variables).items():
            recent = given[-length:] if given.ndim else np.full(length, given)
            history[name][length - recent.size :] = recent
            if self._lacks(history, name) or any(map(math.isinf, recent)):
                lags = self._equations.lags.get(name, 1)
                raise InputError(f'"{name}" needs finite initial values for {lags} period(s).')
        return history

    def _lacks(self, history: dict[str, Floats], name: str) -> bool:
        """Return whether the history misses a value that the variable's lags reach."""
        lags = self._equations.lags.get(name)
        return lags is not None and any(map(math.isnan, history[name][-lags:]))

    def _lacking(self) -> list[str]:
        return [name for name in self._history if self._lacks(self._history, name)]

    def _given_paths(self, exogenous: Paths | None, periods: int) -> Floats:
        names = self._equations.exogenous
        paths = np.tile([self._start[name] for name in names], (periods, 1))
        for name, path in _arrays(exogenous, "exogenous variable", names).items():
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
        """Return the conditions, with steady states filling in what is not given at either end."""
        equations, first = self._equations, self._values | self._start
        defaults = dict(self._start)
        untouched = all(np.isnan(self._history[name]).all() for name in equations.endogenous)
        lacking = [name for name in self._lacking() if name not in defaults]
        if untouched or lacking:
            first = steady_state(first)
            defaults |= {name: first[name] for name in (first if untouched else lacking)}
        given = check_numbers(terminal, "variable", equations.variables)
        last = first | self._end() | given
        if any(name not in given for name in equations.endogenous):
            last = steady_state(last) | given
        self._structure.require_same_calibration(self._values, last)
        self._structure.require_same_calibration(self._values, first)
        return self._conditions(defaults, last)

    def guess_from(self, earlier: pd.DataFrame, conditions: Conditions) -> Floats:
        """Return an earlier result's endogenous values from period 1, terminal ones in its gaps."""
        names = list(self._equations.endogenous)
        given = earlier.reindex(index=range(1, len(self._exogenous) + 1), columns=names)
        values = given.to_numpy(float)
        return np.where(np.isfinite(values), values, [conditions.terminal[n] for n in names])

    def without_leads(
        self, steady_state: Callable[[Values], Values], set_by_file: set[str]
    ) -> Conditions:
        """Return the conditions for a model that is solved period by period.

        Every lagged value must be given, except that of an exogenous variable which `initval` sets.
        """
        equations = self._equations
        if ahead := equations.looks_ahead:
            reason = f"the model looks ahead to {', '.join(ahead)}, so it needs perfect foresight."
            raise refusal(equations.place, reason)
        defaulted = set_by_file.intersection(equations.exogenous)
        if lacking := [name for name in self._lacking() if name not in defaulted]:
            reason = f"these variables are lagged and have no initial value: {', '.join(lacking)}."
            raise refusal(equations.place, reason)
        last = self._values | self._end()
        terminal = steady_state(last) if equations.uses_steady_state else last
        return self._conditions(self._start, terminal)


def place_of(text: str) -> str:
    """Return what messages call an expression that stands in no file."""
    return f'the expression "{text.strip()[:60]}"'


def parse_formula(file: ModFile, text: str, *, dated: bool) -> Node:
    """Parse an expression in a file's variables and parameters, with leads and lags if `dated`."""
    sentence = Sentence(text, [place_of(text)] * (text.count("\n") + 1))
    return read_expression(file, sentence, (*VARIABLES, "parameter"), dated=dated)


class Formula:
    """An expression in the model's language, compiled at the parameters in `values`."""

    def __init__(self, file: ModFile, text: str, values: Values, *, dated: bool) -> None:
        node, place = parse_formula(file, text, dated=dated), place_of(text)
        variables = file.names(*VARIABLES)
        symbols = Symbols(place, variables)
        self._place, self._compiled = place, Compiled(symbols, symbols.expression(node), variables)
        for name in self._compiled.constant_names:
            if name.startswith(STEADY) or name not in values:
                raise refusal(place, f'"{name}" has no value here.')
        self._constants = self._compiled.constants(values)

    def in_steady_state(self, values: Values) -> float:
        arguments = self._compiled.steady_arguments(values)
        return float(self._compiled.values(arguments, self._constants)[0, 0])

    def along(self, paths: pd.DataFrame) -> pd.Series[float]:
        """Evaluate the expression in each row, as NaN where a lead or lag reaches outside."""
        import pandas as pd

        arguments = np.empty((len(paths), len(self._compiled.dated)))
        for position, (name, shift) in enumerate(self._compiled.dated):
            if name not in paths:
                raise refusal(self._place, f'the paths have no column "{name}".')
            arguments[:, position] = paths[name].shift(-shift)
        if paths.empty:
            return pd.Series(index=paths.index, dtype=float)
        values = self._compiled.values(arguments, self._constants)[:, 0]
        return pd.Series(np.where(np.isnan(arguments).any(axis=1), np.nan, values), paths.index)
