"""Refuses arguments of `solve` that are not what it takes, before anything is built."""

from collections.abc import Iterator

import xarray as xr

from ..data.errors import InputError, unknown
from .inputs import Inputs
from .policy import Policy


def check_arguments(inputs: Inputs, policy: Policy, demands: object, reference: object) -> None:
    """Raise InputError with every problem found."""
    if not isinstance(inputs, Inputs):
        raise InputError("inputs: must be what bottom_up.load gives.")
    problems = [] if demands is None else [f"demands: {f}" for f in _demand_faults(inputs, demands)]
    if isinstance(policy, Policy):
        problems += _idle_paths(policy, inputs.timeline.periods[-1])
    else:
        problems.append("policy: must be a bottom_up.Policy.")
    is_result = isinstance(reference, xr.Dataset) and "column_value" in reference
    if reference is not None and not is_result:
        problems.append("reference: must be a result of bottom_up.solve.")
    if problems:
        raise InputError(problems)


def _idle_paths(policy: Policy, last: int) -> Iterator[str]:
    for what, paths in (("cap", policy.caps), ("tax", policy.taxes)):
        for emission, path in paths.items():
            if path and (first := min(path)) > last:
                yield f"the {what} on {emission} starts in {first}, after the last period, {last}."


def _demand_faults(inputs: Inputs, demands: object) -> Iterator[str]:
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
