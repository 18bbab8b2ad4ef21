"""The energy model on its own: build, then solve."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from .inputs import Inputs
from .policy import Policy

if TYPE_CHECKING:
    import xarray as xr


def tabulated_demands(inputs: Inputs) -> "xr.DataArray":
    """Demands as the tables give them, each held at its last value."""
    import xarray as xr

    coordinates = {"demand": list(inputs.demands), "year": list(inputs.timeline.periods)}
    return xr.DataArray(demand_levels(inputs), coords=coordinates)


def demand_levels(inputs: Inputs) -> NDArray[np.float64]:
    """The same without labels, by demand and period."""
    periods = inputs.timeline.periods
    levels = [[path(period) for period in periods] for path in inputs.demands.values()]
    return np.reshape(levels, (-1, len(periods)))


def solve(
    inputs: Inputs,
    policy: Policy | None = None,
    *,
    demands: "xr.DataArray | None" = None,
    reference: "xr.Dataset | None" = None,
) -> "xr.Dataset":
    """The least-cost energy system. Raises SolveError if there is none.

    `demands`, by `demand` and `year`, replace the tabulated ones. `reference` is the result that
    the policy's `same_as_reference_until` refers to.
    """
    from .arguments import check_arguments  # here, so that `load` waits for no Pyomo or xarray
    from .build import build
    from .solver import solve_program

    policy = Policy() if policy is None else policy
    check_arguments(inputs, policy, demands, reference)
    demands = tabulated_demands(inputs) if demands is None else demands
    return solve_program(build(inputs, policy), policy, demands, reference=reference)
