"""The link's steps, with a command in place of the economy, the energy model or both."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from ...bottom_up.policy import path_values
from ...bottom_up.program import Program
from ...data.schema import Quantity
from .. import convergence
from ..background import background
from ..demands import planned_drivers, project
from ..handoff import EXCHANGED, from_table, to_table
from ..pathway import Pathway
from ..reconciliation import COLUMNS
from ..steps import Link
from . import economy as own_economy
from . import energy as own_energy
from .question import Question
from .running import CommandError
from .sheets import Figures, Sheet, filled


@dataclass(frozen=True)
class SwappedLink(Link):
    """The reference must have been linked with the same commands."""

    economy_command: Sequence[str] | None = None
    energy_command: Sequence[str] | None = None
    folder: Path = field(kw_only=True)
    """Each call replaces `own_economy` or `own_energy` in it."""

    def economy_step(self, received: pd.DataFrame | None) -> pd.DataFrame:
        if not self.economy_command:
            return super().economy_step(received)
        economy = self._economy_on(xr.Dataset() if received is None else from_table(received))
        reference = self.reference.economy if self.reference else economy
        return to_table(own_economy.handoff(economy, reference))

    def energy_step(
        self,
        program: Program | None,
        received: pd.DataFrame | None,
        from_economy: pd.DataFrame,
        start: xr.Dataset | None,
    ) -> tuple[xr.Dataset, pd.DataFrame]:
        """A user's energy model needs no `program`, and is given no relief."""
        if not self.energy_command:
            assert program is not None
            return super().energy_step(program, received, from_economy, start)
        demands = from_table(from_economy)

        def checked(answer: xr.Dataset) -> xr.Dataset:
            own_energy.check_conventions(answer, is_reference=self.reference is None)
            return own_energy.result(self.inputs, self.scenario, answer, demands)

        asked = own_energy.asked(self.inputs)
        question = self._ask("energy", self.energy_command, asked, self._economy_sheet, demands)
        energy = question.answer(checked)
        return energy, to_table(own_energy.handoff(self.inputs, energy))

    def settle(
        self,
        program: Program | None,
        energy: xr.Dataset,
        records: Sequence[pd.DataFrame],
        asked: float,
    ) -> Pathway:
        """With no bridge to GDP and no reconciliation: each looks inside both shipped models."""
        scenario, tolerance = self.scenario, self.tolerance(asked)
        convergence.require_convergence(scenario.name, records, tolerance)
        produced = from_table(records[-1].rename(columns={"produced": "value"}))
        if self.energy_command:
            self._require_policy(energy)
        else:
            assert program is not None
            energy = self._without_relief(program, produced, energy)
            produced = produced.assign(from_table(to_table(self._from_energy(energy))))
        economy = self._economy_on(produced)
        exchange = produced.assign(self._background(energy, economy))
        exchange["tolerance"] = ((), tolerance, {"unit": "1"})
        gaps = convergence.summary(scenario.name, records)
        return Pathway(energy, economy, exchange, gaps, pd.DataFrame(columns=COLUMNS))

    def _background(self, energy: xr.Dataset, economy: xr.Dataset) -> xr.Dataset:
        inputs, scenario = self.inputs, self.scenario
        if not self.economy_command:
            return background(inputs, scenario, energy, self._levels(economy), self._cap())
        unused = project(inputs, planned_drivers(inputs))  # the curves are the shipped economy's
        return background(inputs, scenario, energy, unused, self._cap()).drop_dims("curve")

    def _require_policy(self, energy: xr.Dataset) -> None:
        if found := list(own_energy.breaches(self.inputs, self.scenario, self._cap(), energy)):
            heading = "link.energy_command does not keep to the scenario:"
            raise CommandError("\n  ".join([heading, *found]))

    def _first_width(self, energy: xr.Dataset) -> xr.DataArray:
        if self.energy_command:
            return xr.zeros_like(energy["carbon_price"])
        return super()._first_width(energy)

    def _economy_on(self, handoff: xr.Dataset) -> xr.Dataset:
        if not self.economy_command:
            return self._solve_economy(handoff)
        asked, received = own_economy.asked(self.inputs), own_energy.handed_over(self.inputs)
        question = self._ask("economy", self.economy_command, asked, received, handoff)
        return question.answer(lambda answer: own_economy.result(answer, self._planned))

    def _ask(
        self, side: str, words: Sequence[str], asked: Sheet, received: Sheet, handoff: xr.Dataset
    ) -> Question:
        people = Figures({"year": self.inputs.periods}, Quantity("million person"))
        tables = {
            "received": filled(received, handoff),
            "planned": filled({**self._economy_sheet, "population": people}, self._planned),
        }
        if self.reference:
            tables["reference"] = self._reference_table(self.reference)
        question = Question(f"link.{side}_command", words, self.folder / f"own_{side}", asked)
        question.put(self._described(), tables)
        return question

    @cached_property
    def _planned(self) -> xr.Dataset:
        return own_economy.planned(self.inputs)

    @cached_property
    def _economy_sheet(self) -> Sheet:
        years = {"year": self.inputs.periods}
        accounts = list(self.inputs.economy.buyers)
        return {
            **own_economy.asked(self.inputs),
            "growth": Figures({"account": accounts, **years}, Quantity(EXCHANGED["growth"].unit)),
            "gdp_change": Figures(years, Quantity(EXCHANGED["gdp_change"].unit)),
        }

    def _reference_table(self, reference: Pathway) -> pd.DataFrame:
        sheet = {**self._economy_sheet, **own_energy.handed_over(self.inputs)}
        values = reference.exchange.assign(gdp=reference.economy["gdp"])
        if self.energy_command:
            sheet["emissions"] = own_energy.asked(self.inputs)["emissions"]
            values["emissions"] = own_energy.as_answered(reference.energy)["emissions"]
        return filled(sheet, values)

    def _described(self) -> dict[str, Any]:
        """The scenario's keys, with its paths by period and its cap in Mt."""
        scenario, periods = self.scenario, self.inputs.periods
        keys = scenario.model_dump(mode="json", exclude={"description", "overrides"})
        return keys | {
            "is_reference": self.reference is None,
            "periods": periods,
            "co2_cap": {"tonnes": self._cap(), "cumulative": keys["co2_cap"]["cumulative"]},
            "carbon_tax": path_values(scenario.carbon_tax, periods),
            "pollutant_caps": {
                name: path_values(path, periods) for name, path in scenario.pollutant_caps.items()
            },
        }
