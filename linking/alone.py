"""Each model on its own, for comparison with the linked result."""

from collections.abc import Mapping

import xarray as xr

from ..bottom_up.policy import path_values
from ..bottom_up.solver.compiled import CompiledLP
from ..top_down import cge
from .inputs import Inputs
from .scenario import CO2, Scenario, as_path
from .to_energy import planned_demands, solve_scenario

_ROUNDING = 1e-6


def bottom_up_alone(
    inputs: Inputs, lp: CompiledLP, scenario: Scenario, reference: xr.Dataset | None
) -> xr.Dataset:
    """Solve the energy model on demands that follow the planned GDP, whatever the policy costs."""
    return solve_scenario(lp, scenario, planned_demands(inputs), reference)


def top_down_alone(
    economy: cge.Inputs,
    scenario: Scenario,
    reference: xr.Dataset | None,
    linked: xr.Dataset,
    linked_reference: xr.Dataset,
) -> xr.Dataset:
    """Solve the CGE with its own energy nests, under the linked scenario's tax and cut in CO2.

    `linked` and `linked_reference` are the link's exchanges. The tax and the cut are linear between
    periods, as in the link. The cut is below the CGE's own reference.
    """
    years, periods = list(economy.years), linked["year"].values.tolist()
    tax = dict.fromkeys(periods, 0.0) | path_values(scenario.carbon_tax, periods)
    buyers = list(economy.buyers)
    if scenario.covered_sectors is not None:
        buyers = linked["account"].values[linked["is_covered"].values].tolist()
    emitted, in_reference = (
        as_path(exchange["emissions"].sel(emission=CO2, account=buyers).sum("account"))
        for exchange in (linked, linked_reference)
    )
    capped = _from_first_binding(as_path(linked["carbon_price"]), tax)
    cap = path_values({period: emitted[period] for period in capped}, years)
    if reference is not None:  # the reference itself has the same tonnes
        own = as_path(reference["co2"].sel(buyer=buyers).sum("buyer"))
        left = path_values({p: emitted[p] / in_reference[p] for p in capped}, years)
        cap = {year: share * own[year] for year, share in left.items()}
    policy = cge.Policy(
        carbon_tax={year: price for year, price in path_values(tax, years).items() if price},
        carbon_revenue=scenario.carbon_revenue,
        co2_cap={year: tonnes for year, tonnes in cap.items() if year > capped[0]},
        coverage=None if scenario.covered_sectors is None else buyers,
    )
    return cge.solve(economy, policy, reference=reference)


def _from_first_binding(price: Mapping[int, float], tax: Mapping[int, float]) -> list[int]:
    """Return the periods from the last before a cap first raises the price above the tax."""
    periods = list(price)
    binding = [n for n, p in enumerate(periods) if n and price[p] > tax[p] + _ROUNDING]
    return periods[binding[0] - 1 :] if binding else []


def emissions_by_activity(
    run: xr.Dataset, reference: xr.Dataset, linked_reference: xr.Dataset
) -> xr.DataArray:
    """Return what the economy alone emits, by account, if emissions follow activity.

    The emission factors give the linked reference's emissions in the CGE's own reference.
    """
    moved = (run["activity"] / reference["activity"]).rename(buyer="account")
    return linked_reference["emissions"] * moved
