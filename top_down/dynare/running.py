"""Carries out a file's statements in order, as Dynare's driver does."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from .deferred import pd
from .first_order import FirstOrder
from .language.commands import DISPLAYING
from .language.source import refusal
from .language.statements import Command, Homotopy, Shocks
from .setting_up import conditions_of_file
from .solvers import steady
from .solvers.algebra import Values
from .solvers.paths import Conditions, perfect_foresight
from .solvers.perturbation import STABLE_BELOW
from .state import State
from .structure import Structure
from .tables import Table


@dataclass(frozen=True)
class Results:
    """What a file's commands gave. `results["irf"]` is the last such table, as Dynare keeps it."""

    found: dict[str, list[Table]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @cached_property
    def tables(self) -> dict[str, list[pd.DataFrame]]:
        """For each kind of table, one for every command that gave it."""
        return {kind: [table.frame() for table in each] for kind, each in self.found.items()}

    def __getitem__(self, kind: str) -> pd.DataFrame:
        return self.tables[kind][-1]


def run(structure: Structure, supplied: Mapping[str, float]) -> Results:
    driver = _Driver(structure, supplied)
    for statement in structure.file.statements:
        if isinstance(statement, Command):
            driver.obey(statement)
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
        """As in Dynare, an option stays in force for the later commands of its kind."""
        self._conditions: Conditions | None = None

    def note(self, place: str, text: str) -> None:
        self.results.notes.append(f"{place}: {text}")

    def _keep(self, kind: str, table: Table) -> None:
        self.results.found.setdefault(kind, []).append(table)

    def obey(self, command: Command) -> None:
        if command.name in DISPLAYING:
            self.note(command.place, f"{command.name} only displays, and is passed over.")
            return
        options = self._options[command.name.replace("perfect_foresight_setup", "simul")]
        options |= command.options
        steps: dict[str, list[Callable[[Command, dict[str, Any]], None]]] = {
            "resid": [self._resid],
            "steady": [self._steady],
            "check": [self._check],
            "stoch_simul": [self._stoch_simul],
            "perfect_foresight_setup": [self._set_up],
            "perfect_foresight_solver": [self._solve_path],
            "simul": [self._set_up, self._solve_path],
        }
        for step in steps[command.name]:
            step(command, options)

    def _steady_state(self) -> Values:
        check = "nocheck" not in self._options["steady"]
        return self._structure.steady_state(self.state.values, check=check)

    def _keep_steady(self, place: str, values: Values) -> None:
        levels = np.array([[values[name]] for name in self._endogenous])
        earlier = self.results.found.get("steady")
        if earlier and np.allclose(earlier[-1].values, levels, rtol=1e-10, atol=1e-14):
            return
        self._keep("steady", Table({"variable": self._endogenous}, ["value"], levels))
        if "nocheck" in self._options["steady"] and self._structure.file.steady_state_model:
            self.note(place, "because of nocheck, the steady state was not verified.")
        elif not steady.is_unique(self._structure.equations, values):
            self.note(place, "the static equations have other solutions near this steady state.")

    def _resid(self, command: Command, _: dict[str, Any]) -> None:
        economy = self._structure.economy
        values = self._structure.formulas(self.state.values)
        economy.require_parameters(values)
        static = economy.static
        residuals = static.values(static.at_rest(values), static.constants(values))
        self._keep("residuals", Table({"equation": static.labels}, ["residual"], residuals.T))
        self.state.values |= {name: values[name] for name in self._structure.set_by_formulas}

    def _steady(self, command: Command, options: dict[str, Any]) -> None:
        state, file = self.state, self._structure.file
        if options.get("homotopy_mode"):
            if state.homotopy is None or file.steady_state_model or file.ramsey_model:
                reason = "needs homotopy_setup, and no steady_state_model or ramsey_model."
                raise refusal(command.place, f"homotopy_mode {reason}")
            start, end = (state.values | values for values in state.homotopy)
            steps = options.get("homotopy_steps", steady.HOMOTOPY_STEPS)
            state.values = steady.by_homotopy(self._structure.economy, start, end, steps)
            self.unused.pop("homotopy_setup", None)
        elif "homotopy_setup" in self.unused:
            reason = "Dynare would ignore homotopy_setup here. Write steady(homotopy_mode=1)."
            raise refusal(command.place, reason)
        state.values = self._steady_state()
        self._keep_steady(command.place, state.values)

    def _first_order(self, values: Values, covariance: Any) -> FirstOrder:
        options = self._options["stoch_simul"]
        return FirstOrder(
            self._structure,
            values,
            covariance,
            loglinear="loglinear" in options,
            stable_below=options.get("qz_criterium", STABLE_BELOW),
        )

    def _check(self, command: Command, _: dict[str, Any]) -> None:
        roots = self._first_order(self._steady_state(), 0 * self.state.covariance).eigenvalues
        moduli, parts = np.abs(roots).tolist(), np.column_stack([roots.real, roots.imag])
        self._keep("eigenvalues", Table({"modulus": moduli}, ["real", "imaginary"], parts))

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
            self._keep("irf", Table.of(responses.loc[is_wanted, names]))
        if "nomoments" not in options:
            self._keep_moments(solution, names, options)

    def _keep_moments(
        self, solution: FirstOrder, names: list[str], options: dict[str, Any]
    ) -> None:
        found = solution.moments(lags=options.get("ar", 5), hp_filter=options.get("hp_filter", 0))
        summary = pd.DataFrame({"mean": found.mean, "standard_deviation": found.standard_deviation})
        summary = summary.join(found.autocorrelation.add_prefix("autocorrelation_"))
        self._keep("moments", Table.of(summary.loc[names]))
        self._keep("correlations", Table.of(found.correlation.loc[names, names]))
        if "nodecomposition" not in options:
            self._keep("variance_decomposition", Table.of(found.variance_decomposition.loc[names]))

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

    def _solve_path(self, command: Command, _: dict[str, Any]) -> None:
        if self._conditions is None:
            raise refusal(command.place, "perfect_foresight_setup must come first.")
        equations, terminal = self._structure.equations, self._conditions.terminal
        if equations.uses_steady_state and any(
            self.state.values[name] != terminal[name] for name in self._endogenous
        ):
            raise refusal(
                command.place, "steady_state() has changed. Repeat the setup before this."
            )
        terminal = self.state.values | {name: terminal[name] for name in equations.variables}
        conditions = Conditions(self._conditions.history, self._conditions.exogenous, terminal)
        self._keep("paths", perfect_foresight(equations, conditions).only(self._endogenous))
