"""The steps of the link, and the loop that takes them in one process.

A round is `received`, `economy_step` and `energy_step`. After the last round comes `settle`. The
pipeline runs the same steps as separate jobs.
"""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import xarray as xr

from ..bottom_up.solver.compiled import PRICES, CompiledLP
from ..bottom_up.solver.elastic_cap import ElasticCap
from ..bottom_up.solver.infeasibility import InfeasibleError
from ..top_down import cge
from . import convergence, settings
from .diagnostics import RECONCILIATION_COLUMNS, gdp_bridge, reconciliation
from .handoff import from_table, to_table
from .inputs import Inputs
from .pathway import Pathway
from .scenario import CO2, Scenario, as_path, check_overrides, check_scenario
from .settings import DEFAULT_MAX_ROUNDS, DEFAULT_TOLERANCE, Method, Start
from .to_economy import by_account, ledger, policy_coupling, reference_coupling, yearly
from .to_energy import as_demands, drivers_of, project, resolved_cap, response, solve_scenario

_log = logging.getLogger("ddplink")

_FIRST_WIDTH = 0.01
"""An elastic cap's first width, as a share of base-year CO2: about the economy's response."""
_ROUNDING = 1e-6
"""The share of the base year's CO2 by which a cap that is the least possible may be missed."""


def link(
    inputs: Inputs,
    scenario: Scenario,
    reference: Pathway | None = None,
    *,
    tolerance: float = DEFAULT_TOLERANCE,
    max_rounds: int = DEFAULT_MAX_ROUNDS,
    method: Method = "anderson",
    start: Start = "reference",
) -> Pathway:
    """Run the two models in turn until they agree. Raises SolveError if they do not.

    Link the reference first, without `reference`, and pass its result with every other scenario.
    The keyword arguments are the configuration's settings under `link`, and have the same limits.
    """
    from ..bottom_up.formulation.build import build  # Pyomo is slow to import

    given = settings.checked(tolerance=tolerance, max_rounds=max_rounds, method=method, start=start)
    check_scenario(inputs.energy, scenario, is_reference=reference is None)
    check_overrides(scenario, inputs.overrides)
    steps = Link(inputs, scenario, reference, given.method, given.start)
    lp = build(inputs.energy, scenario.energy_policy())
    return converge(steps, lp, given.tolerance, given.max_rounds)


def converge(steps: "Link", lp: CompiledLP | None, tolerance: float, max_rounds: int) -> Pathway:
    """Take rounds until the models agree or `max_rounds` is reached, and then settle."""
    energy: xr.Dataset | None = None
    records: list[pd.DataFrame] = []
    while True:
        received = steps.received(records)
        from_economy = steps.economy_step(received)
        energy, from_energy = steps.energy_step(lp, received, from_economy, energy)
        records.append(convergence.compare(received, from_economy, from_energy, earlier=records))
        _log.info(convergence.progress_line(steps.scenario.name, len(records), records[-1]))
        agreed = settings.has_converged(
            len(records), records[-1]["gap"], steps.tolerance(tolerance)
        )
        if agreed or len(records) >= max_rounds:
            return steps.settle(lp, energy, records, tolerance)


@dataclass(frozen=True)
class Link:
    """The steps that link one scenario. Without a `reference`, the scenario is the reference."""

    inputs: Inputs
    scenario: Scenario
    reference: Pathway | None = None
    method: Method = "anderson"
    start: Start = "reference"
    guess: Pathway | None = None
    """The same scenario on slightly different tables, to start from if it has the same labels."""

    @property
    def needs_lp(self) -> bool:
        """Return whether the steps solve the shipped LP. If not, their `lp` may be None."""
        return True

    def received(self, records: Sequence[pd.DataFrame]) -> pd.DataFrame | None:
        """Return what the round after these `records` receives.

        The first round receives the guess, or else the reference, or else nothing.
        """
        if records:
            return convergence.next_handoff(records, self.method)
        if self.guess is not None and self._has_same_labels(self.guess.exchange):
            first = self.guess
        elif self.reference is not None and self.start != "cold":
            first = self.reference
        else:
            return None
        width = self._first_width((self.reference or first).energy)
        return to_table(first.exchange.assign(relief_width=width))

    def economy_step(self, received: pd.DataFrame | None) -> pd.DataFrame:
        """Solve the economy on the energy model's hand-off, and return the economy's hand-off."""
        if received is None:
            economy = cge.solve(self.inputs.economy)
        else:
            economy = self._solve_economy(from_table(received))
        return to_table(self._from_economy(economy))

    def energy_step(
        self,
        lp: CompiledLP | None,
        received: pd.DataFrame | None,
        from_economy: pd.DataFrame,
        start: xr.Dataset | None,
    ) -> tuple[xr.Dataset, pd.DataFrame]:
        """Solve the LP on the economy's demands, and return its result and its hand-off.

        `start` is the last round's result, whose basis the solver starts from. The elastic cap is
        centred on the carbon price that the economy received.
        """
        given = None if received is None else from_table(received)
        elastic_cap = None
        if given is not None and given["relief_width"].any():
            elastic_cap = ElasticCap(
                CO2, given["carbon_price"].values, given["relief_width"].values
            )
        if start is None and self.guess is not None:
            start = self.guess.energy
        energy = self._solve_energy(lp, from_table(from_economy), start, elastic_cap)
        width = self._first_width(energy) if given is None else given["relief_width"]
        return energy, to_table(self._from_energy(energy).assign(relief_width=width))

    def tolerance(self, asked: float) -> float:
        """Return the tolerance that this scenario must meet, given the one asked for."""
        return settings.effective_tolerance(asked, is_reference=self.reference is None)

    def settle(
        self,
        lp: CompiledLP | None,
        energy: xr.Dataset,
        records: Sequence[pd.DataFrame],
        asked: float,
    ) -> Pathway:
        """Return the pathway: the last energy system, and the economy solved once more on it.

        Raises SolveError if the last round did not meet the tolerance `asked`.
        """
        tolerance = self.tolerance(asked)
        convergence.require_convergence(self.scenario.name, records, tolerance)
        produced = from_table(records[-1].rename(columns={"produced": "value"}))
        energy, produced = self._final_energy(lp, produced, energy)
        economy = self._solve_economy(produced)
        exchange = produced.assign(self._background(energy, economy))
        exchange["tolerance"] = ((), tolerance, {"unit": "1"})
        gaps = convergence.summary(self.scenario.name, records)
        unreconciled = pd.DataFrame(columns=RECONCILIATION_COLUMNS)
        return self._with_diagnostics(Pathway(energy, economy, exchange, gaps, unreconciled))

    def _final_energy(
        self, lp: CompiledLP | None, produced: xr.Dataset, last: xr.Dataset
    ) -> tuple[xr.Dataset, xr.Dataset]:
        """Return the energy system to publish, and the last round's products updated to match."""
        energy = self._held_to_cap(lp, produced, last)
        return energy, produced.assign(from_table(to_table(self._from_energy(energy))))

    def _background(self, energy: xr.Dataset, economy: xr.Dataset) -> xr.Dataset:
        """Return what is reported beside the hand-offs, with the demands that the LP served."""
        inputs, cap, coverage = self.inputs, self._cap(), self.scenario.coverage
        periods, demands = inputs.periods, list(inputs.energy.demands)
        levels = self._levels(economy).copy()
        levels.loc[{"curve": demands}] = energy["final_demand"].sel(commodity=demands).values
        shares = [coverage.share(sector) for sector in inputs.accounts["sector"].values]
        is_covered = inputs.accounts.dot(xr.DataArray(shares, dims="sector")) > 0
        emissions = by_account(inputs, energy, energy["emissions"])
        return xr.Dataset(
            {
                "level": levels.assign_attrs(unit="curve_unit"),
                "population": ("year", list(map(inputs.population, periods)), {"unit": "million"}),
                "co2_cap": ("year", [cap.get(p, np.nan) for p in periods], {"unit": "Mt/yr"}),
                "emissions": emissions.assign_attrs(unit="Mt/yr"),
                "is_covered": is_covered.assign_attrs(unit="1"),
            },
            coords={"curve_unit": ("curve", [curve.unit for curve in inputs.curves.values()])},
        )

    def _with_diagnostics(self, pathway: Pathway) -> Pathway:
        pathway.exchange["gdp_bridge"] = gdp_bridge(self.inputs, pathway, self.reference or pathway)
        return replace(pathway, reconciliation=reconciliation(self.inputs, pathway))

    def _has_same_labels(self, exchange: xr.Dataset) -> bool:
        labels = self.inputs.labels.items()
        return all(exchange[dim].values.tolist() == names for dim, names in labels)

    def _solve_economy(self, handoff: xr.Dataset) -> xr.Dataset:
        inputs, reference = self.inputs, self.reference
        carbon_price = as_path(yearly(inputs, handoff["carbon_price"]).clip(min=0))
        policy = cge.Policy(carbon_tax=carbon_price, carbon_revenue=self.scenario.carbon_revenue)
        if reference is None:
            return cge.solve(inputs.economy, policy, coupling=reference_coupling(inputs, handoff))
        coupling = policy_coupling(inputs, handoff, reference.exchange, reference.economy)
        return cge.solve(inputs.economy, policy, reference=reference.economy, coupling=coupling)

    def _solve_energy(
        self,
        lp: CompiledLP | None,
        handoff: xr.Dataset,
        start: xr.Dataset | None,
        elastic_cap: ElasticCap | None,
    ) -> xr.Dataset:
        assert lp is not None
        reference, demands = self._reference_energy, handoff["service_demand"]
        energy = solve_scenario(lp, self.scenario, demands, reference, start, elastic_cap)
        return energy.assign(covered_co2=self.scenario.covered_co2(energy))

    def _held_to_cap(
        self, lp: CompiledLP | None, handoff: xr.Dataset, last: xr.Dataset
    ) -> xr.Dataset:
        """Solve the last round's LP again with a rigid cap, and keep the agreed prices."""
        if not last["relief"].any():
            return last
        try:
            return self._solve_energy(lp, handoff, last, None).assign(last[list(PRICES)])
        except InfeasibleError as error:
            if last["relief"].max() <= _ROUNDING * abs(last["covered_co2"].sum("technology")[0]):
                return last
            heading = (
                f"{self.scenario.name}: the cap is at the edge of what can be reached, and the "
                "agreed demands miss it. A smaller link.tolerance may settle it."
            )
            raise InfeasibleError(heading, error.conflicts) from None

    def _cap(self) -> dict[int, float]:
        return resolved_cap(self.scenario, self.inputs.periods, self._reference_energy)

    @property
    def _reference_energy(self) -> xr.Dataset | None:
        return self.reference.energy if self.reference else None

    def _first_width(self, energy: xr.Dataset) -> xr.DataArray:
        """Return the elastic cap's first width. It is 0 where no cap makes the price a dual."""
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
        """Return the level of every demand curve in this economy, by `curve` and period."""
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
        return ledger(self.inputs, energy, self._reference_energy).assign(relief=energy["relief"])
