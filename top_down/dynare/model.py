"""A loaded model: its calibration, and what can be solved from it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ...data.errors import InputError, SolveError
from . import export
from .arguments import Experiment, Formula, Numbers, Paths, check_numbers
from .language.reader import read_file
from .solvers import paths
from .solvers.algebra import Values
from .solvers.steady import solve_by_homotopy
from .state import State, calibration, fixed_by_file
from .structure import Structure

if TYPE_CHECKING:
    import pandas as pd

    from .commands import Results
    from .first_order import FirstOrder


def load(
    path: Path | str,
    parameters: Numbers | None = None,
    defines: Mapping[str, object] | None = None,
) -> Model:
    """Read a model file. Raise InputError, with file and line, for all that is not supported.

    `parameters` take the place of the file's own assignments, if it has any. `defines` are macro
    variables (numbers, strings, booleans or lists), as Dynare's `-D` gives them.
    """
    file = read_file(Path(path), defines or {})
    supplied = check_numbers(parameters, "parameter", file.names("parameter"))
    return Model(Structure(file), supplied, supplied)


class Model:
    """A model file with its parameters. No method changes the model.

    `run` carries out the file's commands. The other methods set up their own experiment from the
    file's parameters, `initval` and shock variances. They do not read `endval`, `histval` or dated
    shocks.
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
        """Return a copy with these parameters, and with whatever the file derives from them.

        Nothing is parsed or differentiated again.
        """
        changes = check_numbers(parameters, "parameter", self.parameter_names)
        return Model(self.structure, self._supplied | changes, self._loaded_with)

    @cached_property
    def _state(self) -> State:
        return calibration(self.structure, self._supplied)

    @property
    def values(self) -> Values:
        """Return the parameters, and the variables as `initval` gives them."""
        homotopy = self._state.homotopy
        return self._state.values | (homotopy[1] if homotopy else {})

    @property
    def parameters(self) -> Values:
        values = self.values
        return {name: values[name] for name in self.parameter_names if name in values}

    def as_series(self, values: Values) -> pd.Series[float]:
        import pandas as pd

        names = pd.Index(self.endogenous + self.exogenous, name="variable")
        return pd.Series([values[name] for name in names], names, name="value")

    def solve_steady(self, values: Values) -> Values:
        """Return `values` with the endogenous variables at their steady state."""
        structure, homotopy = self.structure, self._state.homotopy
        if homotopy and not (structure.file.steady_state_model or structure.file.ramsey_model):
            values = solve_by_homotopy(structure.economy, self._state.values | homotopy[0], values)
        return structure.steady_state(values, self._anchors(values))

    def _anchors(self, target: Values) -> Iterator[Values]:
        """Yield the calibrations that `initval` may suit better: this, the loaded, the file's."""
        tried = [target]
        for supplied in (self._supplied, self._loaded_with, {}):
            with suppress(InputError, SolveError):
                anchor = calibration(self.structure, supplied).values
                self.structure.economy.require_parameters(anchor)
                if anchor not in tried:
                    tried.append(anchor)
                    yield anchor

    def _changed(self, exogenous: Numbers | None, guess: Numbers | None = None) -> Values:
        starts = check_numbers(guess, "variable", self.endogenous + self.exogenous)
        starts = {name: starts[name] for name in self.endogenous if name in starts}
        return self.values | starts | check_numbers(exogenous, "exogenous variable", self.exogenous)

    def steady_state(
        self, exogenous: Numbers | None = None, *, guess: Numbers | None = None
    ) -> pd.Series[float]:
        """Return the steady state: the endogenous variables, then the exogenous ones.

        Only the endogenous variables are read from `guess`.
        """
        return self.as_series(self.solve_steady(self._changed(exogenous, guess)))

    def first_order(
        self,
        exogenous: Numbers | None = None,
        *,
        stderr: Numbers | None = None,
        loglinear: bool = False,
    ) -> FirstOrder:
        """Return the first-order solution around the steady state.

        `stderr` puts independent shocks in place of all the file's shocks.
        """
        from .first_order import FirstOrder  # slow: it imports pandas

        covariance = self._state.covariance
        if stderr is not None:
            sizes = check_numbers(stderr, "exogenous variable", self.exogenous)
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
        """Return all variables from period 0 to `periods` + 1, for paths announced in period 1.

        `initial` gives a number for all past periods, or values that end with period 0. Steady
        states fill in the rest: at the exogenous values of period 0, and of the last period.
        `guess` is an earlier result to start from. `save_as` also writes the experiment as a file
        for Dynare.
        """
        experiment = Experiment(self.structure, self.values, periods, exogenous, initial)
        conditions = experiment.between_steady_states(self.solve_steady, terminal)
        start = None if guess is None else experiment.guess_from(guess, conditions)
        if save_as is not None:
            export.write_simulation(save_as, self.structure, conditions)
        return paths.perfect_foresight(self.structure.equations, conditions, start)

    def simulate(
        self,
        periods: int,
        exogenous: Paths | None = None,
        *,
        initial: Paths,
        save_as: Path | None = None,
    ) -> paths.Simulation:
        """Solve a model without leads period by period, and stop at a period with no solution.

        `initial` must have every lagged variable. Its other values are the guess for period 1.
        """
        experiment = Experiment(self.structure, self.values, periods, exogenous, initial)
        conditions = experiment.without_leads(self.solve_steady, self._state.given)
        if save_as is not None:
            export.write_simulation(save_as, self.structure, conditions)
        return paths.simulate(self.structure.equations, conditions)

    def evaluate(self, expression: str, paths: pd.DataFrame) -> pd.Series[float]:
        """Evaluate an expression in parameters and dated variables, in each row of `paths`."""
        return Formula(self.structure.file, expression, self.values, dated=True).along(paths)

    def run(self) -> Results:
        """Carry out the file's own commands, and return their tables."""
        from .commands import run  # slow: it imports pandas

        return run(self.structure, self._supplied)

    def write(self, path: Path) -> None:
        """Write one file for Dynare, with macros and includes expanded and parameters supplied."""
        export.write_model(path, self.structure.file, self._supplied)
