"""The energy model in one call: checks the arguments, builds the LP and solves it."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ..data.errors import InputError, unknown
from .inputs import Inputs
from .policy import Policy

if TYPE_CHECKING:
    import xarray as xr


def solve(
    inputs: Inputs,
    policy: Policy | None = None,
    *,
    demands: "xr.DataArray | None" = None,
    reference: "xr.Dataset | None" = None,
) -> "xr.Dataset":
    """Return the least-cost energy system. Raise SolveError if there is none.

    `demands`, by `demand` and `year`, replace the tabulated demands. `reference` is the result that
    the policy's `same_as_reference_until` refers to.
    """
    from .formulation.build import build  # here, so that `load` waits for no Pyomo or HiGHS
    from .solver.solve import solve_compiled

    policy = Policy() if policy is None else policy
    _check_arguments(inputs, policy, demands, reference)
    demands = tabulated_demands(inputs) if demands is None else demands
    return solve_compiled(build(inputs, policy), policy, demands, reference=reference)


def tabulated_demands(inputs: Inputs) -> "xr.DataArray":
    """Return the tables' demands by `demand` and `year`, each held at its last value."""
    import xarray as xr

    coordinates = {"demand": list(inputs.demands), "year": list(inputs.timeline.periods)}
    return xr.DataArray(inputs.demand_levels(), coords=coordinates)


def _check_arguments(inputs: Inputs, policy: Policy, demands: object, reference: object) -> None:
    import xarray as xr

    if not isinstance(inputs, Inputs):
        raise InputError("inputs: must be what bottom_up.load gives.")
    problems = [] if demands is None else [f"demands: {f}" for f in _demand_faults(inputs, demands)]
    if isinstance(policy, Policy):
        problems += _late_paths(policy, inputs.timeline.periods[-1])
    else:
        problems.append("policy: must be a bottom_up.Policy.")
    is_result = isinstance(reference, xr.Dataset) and "column_value" in reference
    if reference is not None and not is_result:
        problems.append("reference: must be a result of bottom_up.solve.")
    if problems:
        raise InputError(problems)


def _late_paths(policy: Policy, last: int) -> Iterator[str]:
    for what, paths in (("cap", policy.caps), ("tax", policy.taxes)):
        for emission, path in paths.items():
            if path and (first := min(path)) > last:
                yield f"the {what} on {emission} starts in {first}, after the last period, {last}."


def _demand_faults(inputs: Inputs, demands: object) -> Iterator[str]:
    import xarray as xr

    if not (
        isinstance(demands, xr.DataArray)
        and set(demands.dims) == {"demand", "year"} <= set(demands.indexes)
        and demands.dtype.kind in "iuf"
    ):
        yield "must be an xarray.DataArray of numbers, with the labelled dimensions demand, year."
        return
    for dimension in demands.dims:
        if not demands.indexes[dimension].is_unique:
            yield f"a {dimension} is named twice."
    for name in demands.indexes["demand"]:
        if name not in inputs.demands:
            yield unknown("demand", str(name), inputs.demands)
