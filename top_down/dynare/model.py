"""A loaded model: its calibration, and what can be solved from it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path

import numpy as np

from ...data.errors import InputError, SolveError
from ...data.files import replacing
from . import export
from .arguments import Numbers, Paths, numbers
from .deferred import pd
from .evaluation import Formula, place_of, read_expression
from .experiment import Experiment
from .first_order import FirstOrder
from .running import Results, run
from .solvers import paths
from .solvers.algebra import Values
from .solvers.steady import by_homotopy
from .state import State, calibration, fixed_by_file
from .structure import Structure


class Model:
    """`run` carries out the file's commands. The other methods set up their own experiment from
    its parameters, `initval` and shock variances, and do not read `endval`, `histval` or dated
    shocks. No method changes the model.
    """

    def __init__(self, structure: Structure, supplied: Values, loaded_with: Values) -> None:
        self.structure, self._supplied, self._loaded_with = structure, supplied, loaded_with
        file = structure.file
        self.endogenous, self.exogenous = structure.economy.endogenous, structure.economy.exogenous
        self.parameter_names = file.names("parameter")
        self.long_names = {n: each.long_name or n for n, each in file.declarations.items()}
        fixed = fixed_by_file(structure)
        if clashes := [name for name in supplied if name in fixed]:
            reason = "cannot be supplied, because the file would change it here."
            raise InputError(f'{fixed[name]}: the parameter "{name}" {reason}' for name in clashes)

    def with_parameters(self, parameters: Numbers) -> Model:
        """Nothing is parsed or differentiated again. What the file derives from these follows."""
        changes = numbers(parameters, "parameter", self.parameter_names)
        return Model(self.structure, self._supplied | changes, self._loaded_with)

    @cached_property
    def _state(self) -> State:
        return calibration(self.structure, self._supplied)

    @property
    def values(self) -> Values:
        """The parameters, and the variables as `initval` gives them."""
        homotopy = self._state.homotopy
        return self._state.values | (homotopy[1] if homotopy else {})

    @property
    def parameters(self) -> Values:
        values = self.values
        return {name: values[name] for name in self.parameter_names if name in values}

    def as_series(self, values: Values) -> pd.Series[float]:
        names = pd.Index(self.endogenous + self.exogenous, name="variable")
        return pd.Series([values[name] for name in names], names, name="value")

    def solve_steady(self, values: Values) -> Values:
        structure, homotopy = self.structure, self._state.homotopy
        if homotopy and not (structure.file.steady_state_model or structure.file.ramsey_model):
            values = by_homotopy(structure.economy, self._state.values | homotopy[0], values)
        return structure.steady_state(values, self._anchors(values))

    def _anchors(self, target: Values) -> Iterator[Values]:
        """Calibrations for which `initval` may be a better guess: this, the loaded, the file's."""
        tried = [target]
        for supplied in (self._supplied, self._loaded_with, {}):
            with suppress(InputError, SolveError):
                anchor = calibration(self.structure, supplied).values
                self.structure.economy.require_parameters(anchor)
                if anchor not in tried:
                    tried.append(anchor)
                    yield anchor

    def _changed(self, exogenous: Numbers | None, guess: Numbers | None = None) -> Values:
        starts = numbers(guess, "variable", self.endogenous + self.exogenous)
        starts = {name: starts[name] for name in self.endogenous if name in starts}
        return self.values | starts | numbers(exogenous, "exogenous variable", self.exogenous)

    def steady_state(
        self, exogenous: Numbers | None = None, *, guess: Numbers | None = None
    ) -> pd.Series[float]:
        """The endogenous variables, then the exogenous. Only the former are read from `guess`."""
        return self.as_series(self.solve_steady(self._changed(exogenous, guess)))

    def first_order(
        self,
        exogenous: Numbers | None = None,
        *,
        stderr: Numbers | None = None,
        loglinear: bool = False,
    ) -> FirstOrder:
        """Around the steady state. `stderr` puts independent shocks in place of all the file's."""
        covariance = self._state.covariance
        if stderr is not None:
            sizes = numbers(stderr, "exogenous variable", self.exogenous)
            if any(size < 0 for size in sizes.values()):
                raise InputError("a standard deviation cannot be negative.")
            covariance = np.diag([sizes.get(name, 0.0) ** 2 for name in self.exogenous])
        steady = self.solve_steady(self._changed(exogenous))
        return FirstOrder(self.structure, steady, covariance, loglinear=loglinear)

    def perfect_foresight(
        self,
        periods: int,
        exogenous: Paths | None = None,
        *,
        initial: Paths | None = None,
        terminal: Numbers | None = None,
        guess: pd.DataFrame | None = None,
        save_as: Path | None = None,
    ) -> pd.DataFrame:
        """All variables from period 0 to `periods` + 1, the paths being announced in period 1.

        `initial` gives a number for all past periods, or values that end with period 0. Steady
        states fill in the rest: at the exogenous values of period 0, and of the last period.
        `guess` is an earlier result to start from. `save_as` also writes the experiment as a file
        for Dynare.
        """
        experiment = Experiment(self.structure, self.values, periods, exogenous, initial)
        conditions = experiment.between_steady_states(self.solve_steady, terminal)
        start = None if guess is None else experiment.guessed(guess, conditions)
        self._save(conditions, save_as)
        return paths.perfect_foresight(self.structure.equations, conditions, start).frame()

    def simulate(
        self,
        periods: int,
        exogenous: Paths | None = None,
        *,
        initial: Paths,
        save_as: Path | None = None,
    ) -> paths.Simulation:
        """A model without leads, period by period. A period without solution ends it early.

        `initial` must have every lagged variable. Its other values are the guess for period 1.
        """
        experiment = Experiment(self.structure, self.values, periods, exogenous, initial)
        conditions = experiment.looking_back(self.solve_steady, self._state.given)
        self._save(conditions, save_as)
        return paths.simulate(self.structure.equations, conditions)

    def evaluate(self, expression: str, paths: pd.DataFrame) -> pd.Series[float]:
        """An expression in variables, their leads and lags, and parameters, for each row."""
        node = read_expression(self.structure.file, expression, dated=True)
        return Formula(self.structure.file, node, place_of(expression), self.values).along(paths)

    def run(self) -> Results:
        return run(self.structure, self._supplied)

    def write(self, path: Path) -> None:
        """One file for Dynare, with macros and includes expanded and the supplied parameters."""
        _write(path, export.with_parameters(self.structure.file, self._supplied))

    def _save(self, conditions: paths.Conditions, path: Path | None) -> None:
        if path is not None:
            structure = self.structure
            _write(path, export.with_simulation(structure.file, structure.equations, conditions))


def _write(path: Path, text: str) -> None:
    try:
        with replacing(Path(path)) as temporary:
            temporary.write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(f"{path}: cannot write here: {error.strerror}.") from error
