"""A file's commands, carried out in order as in Dynare, and the tables that they give."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...data.arrays import Floats
from ...data.files import replacing
from .first_order import FirstOrder
from .language.modfile import Command, Homotopy, Shocks
from .language.reader import DISPLAYING
from .language.source import refusal
from .solvers import steady
from .solvers.algebra import Values
from .solvers.paths import Conditions, perfect_foresight
from .solvers.perturbation import STABLE_BELOW
from .state import State, conditions_of_file
from .structure import Structure

_FIRST_HEADINGS = {
    "steady": "variable,",
    "irf": "shock,period,",
    "paths": "period,",
    "moments": "variable,",
    "correlations": "variable,",
    "variance_decomposition": "variable",
    "eigenvalues": "modulus,",
    "residuals": "equation,",
}
_FILE_NAME = re.compile(rf"({'|'.join(_FIRST_HEADINGS)})(-[0-9]+)?\.csv")


@dataclass(frozen=True)
class Results:
    """The tables that a file's commands gave. As in Dynare, `results["irf"]` is the last one."""

    tables: dict[str, list[pd.DataFrame]] = field(default_factory=dict)
    """For each kind of table, a table from every command that gave one."""
    notes: list[str] = field(default_factory=list)

    def __getitem__(self, kind: str) -> pd.DataFrame:
        return self.tables[kind][-1]


def run(structure: Structure, supplied: Mapping[str, float]) -> Results:
    """Carry out a file's statements, with the `supplied` parameters in place of the file's."""
    driver = _Driver(structure, supplied)
    for statement in structure.file.statements:
        if isinstance(statement, Command):
            driver.execute(statement)
            continue
        driver.state.apply(statement)
        if isinstance(statement, Homotopy):
            driver.unused["homotopy_setup"] = statement.place
        elif isinstance(statement, Shocks) and statement.dated:
            driver.unused["periods and values"] = statement.place
    for what, place in driver.unused.items():
        driver.note(place, f"no later command uses this block's {what}.")
    return driver.results


class _Driver:
    def __init__(self, structure: Structure, supplied: Mapping[str, float]) -> None:
        self.state = State(structure, supplied)
        self.results = Results(notes=list(structure.file.notes))
        self.unused: dict[str, str] = {}
        self._structure, self._endogenous = structure, list(structure.economy.endogenous)
        self._options: dict[str, dict[str, Any]] = defaultdict(dict)
        """The options by command. As in Dynare, each stays in force for later commands."""
        self._conditions: Conditions | None = None

    def note(self, place: str, text: str) -> None:
        self.results.notes.append(f"{place}: {text}")

    def _keep(self, kind: str, table: pd.DataFrame) -> None:
        self.results.tables.setdefault(kind, []).append(table)

    def execute(self, command: Command) -> None:
        if command.name in DISPLAYING:
            self.note(command.place, f"{command.name} only displays, and is passed over.")
            return
        options = self._options[command.name.replace("perfect_foresight_setup", "simul")]
        options |= command.options
        match command.name:
            case "resid":
                self._resid()
            case "steady":
                self._steady(command, options)
            case "check":
                self._check()
            case "stoch_simul":
                self._stoch_simul(command, options)
        if command.name in ("perfect_foresight_setup", "simul"):
            self._set_up(command, options)
        if command.name in ("perfect_foresight_solver", "simul"):
            self._solve_path(command)

    def _steady_state(self) -> Values:
        check = "nocheck" not in self._options["steady"]
        return self._structure.steady_state(self.state.values, check=check)

    def _keep_steady(self, place: str, values: Values) -> None:
        """Keep a steady state unless it repeats the last, with a note if it is in doubt."""
        levels = np.array([[values[name]] for name in self._endogenous])
        earlier = self.results.tables.get("steady")
        if earlier and np.allclose(earlier[-1].to_numpy(), levels, rtol=1e-10, atol=1e-14):
            return
        names = pd.Index(self._endogenous, name="variable")
        self._keep("steady", pd.DataFrame(levels, names, ["value"]))
        if "nocheck" in self._options["steady"] and self._structure.file.steady_state_model:
            self.note(place, "because of nocheck, the steady state was not verified.")
        elif not steady.is_unique(self._structure.equations, values):
            self.note(place, "the static equations have other solutions near this steady state.")

    def _resid(self) -> None:
        economy = self._structure.economy
        values = self._structure.formulas(self.state.values)
        economy.require_parameters(values)
        static = economy.static
        residuals = static.values(static.steady_arguments(values), static.constants(values))
        labels = pd.Index(static.labels, name="equation")
        self._keep("residuals", pd.DataFrame({"residual": residuals[0]}, labels))
        self.state.values |= {name: values[name] for name in self._structure.set_by_formulas}

    def _steady(self, command: Command, options: dict[str, Any]) -> None:
        state, file = self.state, self._structure.file
        if options.get("homotopy_mode"):
            if state.homotopy is None or file.steady_state_model or file.ramsey_model:
                reason = "needs homotopy_setup, and no steady_state_model or ramsey_model."
                raise refusal(command.place, f"homotopy_mode {reason}")
            start, end = (state.values | values for values in state.homotopy)
            steps = options.get("homotopy_steps", steady.HOMOTOPY_STEPS)
            state.values = steady.solve_by_homotopy(self._structure.economy, start, end, steps)
            self.unused.pop("homotopy_setup", None)
        elif "homotopy_setup" in self.unused:
            reason = "Dynare would ignore homotopy_setup here. Write steady(homotopy_mode=1)."
            raise refusal(command.place, reason)
        state.values = self._steady_state()
        self._keep_steady(command.place, state.values)

    def _first_order(self, values: Values, covariance: Floats) -> FirstOrder:
        options = self._options["stoch_simul"]
        logs, limit = "loglinear" in options, options.get("qz_criterium", STABLE_BELOW)
        return FirstOrder(self._structure, values, covariance, loglinear=logs, stable_below=limit)

    def _check(self) -> None:
        roots = self._first_order(self._steady_state(), 0 * self.state.covariance).eigenvalues
        table = pd.DataFrame({"real": roots.real, "imaginary": roots.imag}, np.abs(roots))
        self._keep("eigenvalues", table.rename_axis("modulus"))

    def _stoch_simul(self, command: Command, options: dict[str, Any]) -> None:
        values = self._steady_state()
        self.state.values |= {name: values[name] for name in self._structure.set_by_formulas}
        self._keep_steady(command.place, values)
        solution = self._first_order(values, self.state.covariance)
        names = list(command.variables) or self._endogenous
        if not solution.shocks:
            self.note(command.place, "no shock has a variance, so nothing responds.")
        if periods := options.get("irf", 40):
            responses = solution.irf(periods, relative="relative_irf" in options)
            wanted = options.get("irf_shocks", solution.shocks)
            is_wanted = responses.index.isin(wanted, level="shock")
            self._keep("irf", responses.loc[is_wanted, names])
        if "nomoments" not in options:
            self._keep_moments(solution, names)

    def _keep_moments(self, solution: FirstOrder, names: list[str]) -> None:
        options = self._options["stoch_simul"]
        found = solution.moments(lags=options.get("ar", 5), hp_filter=options.get("hp_filter", 0))
        summary = pd.DataFrame({"mean": found.mean, "standard_deviation": found.standard_deviation})
        summary = summary.join(found.autocorrelation.add_prefix("autocorrelation_"))
        self._keep("moments", summary.loc[names])
        self._keep("correlations", found.correlation.loc[names, names])
        if "nodecomposition" not in options:
            self._keep("variance_decomposition", found.variance_decomposition.loc[names])

    def _set_up(self, command: Command, options: dict[str, Any]) -> None:
        if "periods" not in options:
            raise refusal(command.place, f"{command.name} needs the option periods.")
        if self._structure.file.steady_state_model:
            before, self.state.values = self.state.values, self._steady_state()
            replaced = [n for n in self._endogenous if before[n] != self.state.values[n]]
            if replaced := [name for name in replaced if name in self.state.given]:
                text = f"the last initval or endval for {', '.join(replaced)}, as in Dynare."
                self.note(command.place, f"steady_state_model replaces {text}")
        self._conditions, notes = conditions_of_file(
            self._structure.equations, self.state, command.place, options["periods"]
        )
        self.results.notes.extend(notes)
        self.unused.pop("periods and values", None)

    def _solve_path(self, command: Command) -> None:
        if self._conditions is None:
            raise refusal(command.place, "perfect_foresight_setup must come first.")
        equations, terminal = self._structure.equations, self._conditions.terminal
        if equations.uses_steady_state and any(
            self.state.values[name] != terminal[name] for name in self._endogenous
        ):
            reason = "steady_state() has changed. Repeat the setup before this."
            raise refusal(command.place, reason)
        terminal = self.state.values | {name: terminal[name] for name in equations.variables}
        conditions = replace(self._conditions, terminal=terminal)
        self._keep("paths", perfect_foresight(equations, conditions)[self._endogenous])


def remove_results(folder: Path) -> None:
    """Delete an earlier run's tables, known by name and header, so that none looks current."""
    for path in folder.glob("*.csv"):
        if (found := _FILE_NAME.fullmatch(path.name)) and path.is_file():
            with path.open("rb") as stream:
                start = stream.read(20)
            if start.startswith(_FIRST_HEADINGS[found[1]].encode()):
                path.unlink()


def write_results(results: Results, folder: Path) -> list[Path]:
    """Write the tables with every digit, and return their files.

    The last table of a kind is `irf.csv`, and earlier ones are `irf-1.csv`, `irf-2.csv` and so on.
    """
    written = []
    for kind, tables in results.tables.items():
        for number, table in enumerate(tables, 1):
            path = folder / (f"{kind}.csv" if number == len(tables) else f"{kind}-{number}.csv")
            with replacing(path) as temporary:
                table.to_csv(temporary, lineterminator="\n")
            written.append(path)
    return written
