"""The energy model under a scenario, linked or alone."""

from dataclasses import replace

import xarray as xr

from ..bottom_up.program import Program
from ..bottom_up.relief import Relief
from .scenario import Scenario, as_path


def resolved_cap(
    scenario: Scenario, periods: list[int], energy: xr.Dataset | None
) -> dict[int, float]:
    """The cap in Mt by period, given the energy model's result for the reference."""
    if energy is None:
        return scenario.co2_cap.resolve(periods, None)
    emitted = scenario.covered_co2(energy).sum("technology")
    return scenario.co2_cap.resolve(periods, as_path(emitted))


def solve_scenario(
    program: Program,
    scenario: Scenario,
    demands: xr.DataArray,
    reference: xr.Dataset | None,
    start: xr.Dataset | None = None,
    relief: Relief | None = None,
) -> xr.Dataset:
    """A scenario's base year is history: it is the reference's, and no price is paid in it.

    The energy model does not know this, as on its own it may be given a policy in any period.
    """
    from ..bottom_up.solver import solve_program  # here, so that the economy does without HiGHS

    periods = program.coordinates["year"]
    policy = scenario.energy_policy(resolved_cap(scenario, periods, reference))
    if reference is not None and not policy.same_as_reference_until:
        policy = replace(policy, same_as_reference_until=periods[0])
    energy = solve_program(
        program, policy, demands, reference=reference, start=start, relief=relief
    )
    energy["emission_price"].loc[{"year": periods[0]}] = 0.0  # a cumulative cap may count it
    return energy
