"""The steps of the link. Both drivers, Snakemake and `link`, call these and nothing else."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd
import xarray as xr

from ..bottom_up.conflicts import InfeasibleError
from ..bottom_up.program import PRICES, Program
from ..bottom_up.relief import Relief
from ..top_down import cge
from . import convergence
from .background import background
from .bridge import gdp_bridge
from .coupling import policy_coupling, reference_coupling, yearly
from .demands import as_demands, drivers_of, project, response
from .energy_side import resolved_cap, solve_scenario
from .handoff import from_table, to_table
from .inputs import Inputs
from .iteration import next_handoff
from .ledger import ledger
from .pathway import Pathway, Sides
from .reconciliation import reconciliation
from .scenario import CO2, Scenario, as_path
from .settings import Method, Start, effective_tolerance

_FIRST_WIDTH = 0.01
"""Of a cap's relief, as a share of the base year's CO2: about the response of China's economy."""
_ROUNDING = 1e-6
"""The share of the base year's CO2 by which a cap that is the least possible may be missed."""


@dataclass(frozen=True)
class Link:
    """One scenario being linked. Without a `reference` it is the reference itself."""

    inputs: Inputs
    scenario: Scenario
    reference: Pathway | None = None
    method: Method = "anderson"
    start: Start = "reference"
    guess: Pathway | None = None
    """The same scenario on slightly different tables, to start from if its labels are the same."""

    def received(self, records: Sequence[pd.DataFrame]) -> pd.DataFrame | None:
        """What the round after these receives. First a guess, the reference, or nothing."""
        if records:
            return next_handoff(records, self.method)
        if self.guess is not None and self._has_same_labels(self.guess.exchange):
            first = self.guess
        elif self.reference is not None and self.start != "cold":
            first = self.reference
        else:
            return None
        width = self._first_width((self.reference or first).energy)
        return to_table(first.exchange.assign(relief_width=width))

    def economy_step(self, received: pd.DataFrame | None) -> pd.DataFrame:
        """Solve the economy on the energy model's hand-off, and give the demands that follow."""
        if received is None:
            economy = cge.solve(self.inputs.economy)
        else:
            economy = self._solve_economy(from_table(received))
        return to_table(self._from_economy(economy))

    def energy_step(
        self,
        program: Program,
        received: pd.DataFrame | None,
        from_economy: pd.DataFrame,
        start: xr.Dataset | None,
    ) -> tuple[xr.Dataset, pd.DataFrame]:
        """Solve the LP on the economy's demands, from the last round's result if there is one.

        A cap's relief is centred on the carbon price that the economy was given.
        """
        given = None if received is None else from_table(received)
        relief = None
        if given is not None and given["relief_width"].any():
            relief = Relief(CO2, given["carbon_price"].values, given["relief_width"].values)
        if start is None and self.guess is not None:
            start = self.guess.energy
        energy = self._solve_energy(program, from_table(from_economy), start, relief)
        width = self._first_width(energy) if given is None else given["relief_width"]
        return energy, to_table(self._from_energy(energy).assign(relief_width=width))

    def tolerance(self, asked: float) -> float:
        return effective_tolerance(asked, is_reference=self.reference is None)

    def settle(
        self, program: Program, energy: xr.Dataset, records: Sequence[pd.DataFrame], asked: float
    ) -> Pathway:
        """The last round's energy system, with the economy solved once more on just that."""
        tolerance = self.tolerance(asked)
        convergence.require_convergence(self.scenario.name, records, tolerance)
        produced = from_table(records[-1].rename(columns={"produced": "value"}))
        energy = self._without_relief(program, produced, energy)
        produced = produced.assign(from_table(to_table(self._from_energy(energy))))
        economy = self._solve_economy(produced)
        exchange = produced.assign(
            background(self.inputs, self.scenario, energy, self._levels(economy), self._cap())
        )
        exchange["tolerance"] = ((), tolerance, {"unit": "1"})
        sides = Sides(energy, economy, exchange)
        exchange["gdp_bridge"] = gdp_bridge(self.inputs, sides, self.reference or sides)
        gaps = convergence.summary(self.scenario.name, records)
        return Pathway(energy, economy, exchange, gaps, reconciliation(self.inputs, sides))

    def _has_same_labels(self, exchange: xr.Dataset) -> bool:
        inputs = self.inputs
        labels = {
            "year": inputs.periods,
            "demand": list(inputs.energy.demands),
            "account": list(inputs.economy.buyers),
            "good": list(inputs.economy.energy_goods),
            "carrier": inputs.carrier_prices["carrier"].values.tolist(),
        }
        return all(exchange[dim].values.tolist() == names for dim, names in labels.items())

    def _solve_economy(self, handoff: xr.Dataset) -> xr.Dataset:
        inputs, reference = self.inputs, self.reference
        carbon_price = as_path(yearly(inputs, handoff["carbon_price"]).clip(min=0))
        policy = cge.Policy(carbon_tax=carbon_price, carbon_revenue=self.scenario.carbon_revenue)
        if reference is None:
            return cge.solve(inputs.economy, policy, coupling=reference_coupling(inputs, handoff))
        coupling = policy_coupling(inputs, handoff, reference.exchange, reference.economy)
        return cge.solve(inputs.economy, policy, reference=reference.economy, coupling=coupling)

    def _solve_energy(
        self, program: Program, handoff: xr.Dataset, start: xr.Dataset | None, relief: Relief | None
    ) -> xr.Dataset:
        reference = self.reference.energy if self.reference else None
        demands = handoff["service_demand"]
        energy = solve_scenario(program, self.scenario, demands, reference, start, relief)
        return energy.assign(covered_co2=self.scenario.covered_co2(energy))

    def _without_relief(
        self, program: Program, handoff: xr.Dataset, last: xr.Dataset
    ) -> xr.Dataset:
        """The last round's system, held to its cap exactly. Its prices are the agreed ones."""
        if not last["relief"].any():
            return last
        try:
            return self._solve_energy(program, handoff, last, None).assign(last[list(PRICES)])
        except InfeasibleError as error:
            if last["relief"].max() <= _ROUNDING * abs(last["covered_co2"].sum("technology")[0]):
                return last
            heading = (
                f"{self.scenario.name}: the cap is at the edge of what can be reached, and the "
                "agreed demands miss it. A smaller link.tolerance may settle it."
            )
            raise InfeasibleError(heading, error.conflicts) from None

    def _cap(self) -> dict[int, float]:
        energy = self.reference.energy if self.reference else None
        return resolved_cap(self.scenario, self.inputs.periods, energy)

    def _first_width(self, energy: xr.Dataset) -> xr.DataArray:
        """Only a cap's price is a dual, so only the periods under a cap have a relief."""
        scenario, timeline = self.scenario, self.inputs.energy.timeline
        capped = set(self._cap())
        if budget := scenario.co2_cap.cumulative:
            counts = timeline.counts(budget.first_year, budget.last_year)
            capped |= {period for period, count in counts.items() if count}
        covered = scenario.covered_co2(energy).sum("technology")
        is_free = covered["year"] > (scenario.same_as_reference_until or timeline.base_year)
        is_open = covered["year"].isin(sorted(capped)) & is_free & (self.method != "plain")
        return _FIRST_WIDTH * abs(float(covered[0])) * is_open

    def _levels(self, economy: xr.Dataset) -> xr.DataArray:
        if self.reference is None:
            return project(self.inputs, drivers_of(economy))
        ratio = response(self.inputs, drivers_of(economy), drivers_of(self.reference.economy))
        return self.reference.exchange["level"].reset_coords(drop=True) * ratio

    def _from_economy(self, economy: xr.Dataset) -> xr.Dataset:
        reference = self.reference.economy if self.reference else economy
        periods = self.inputs.periods
        return xr.Dataset(
            {
                "service_demand": as_demands(self.inputs, self._levels(economy)),
                "growth": drivers_of(economy)["output"].sel(year=periods),
                "gdp_change": 100 * (economy["gdp"] / reference["gdp"] - 1).sel(year=periods),
            }
        )

    def _from_energy(self, energy: xr.Dataset) -> xr.Dataset:
        handoff = ledger(self.inputs, energy, self.reference.energy if self.reference else None)
        return handoff.assign(relief=energy["relief"])
