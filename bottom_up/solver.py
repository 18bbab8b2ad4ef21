"""Solves a compiled Program for given demands, caps and taxes."""

import numpy as np
import xarray as xr

from ..data.errors import InputError
from .basis import basis_for, basis_variables
from .conflicts import Conflict, InfeasibleError
from .foresight import plan
from .infeasibility import broken_rows
from .policy import Policy
from .problem import Mask, Problem, posed
from .program import PRICES, Floats, Program
from .relief import Relief, relief_periods, relief_used, with_relief
from .results import results

_ROUNDING = 1e-6


def solve_program(
    program: Program,
    policy: Policy,
    demands: xr.DataArray,
    *,
    reference: xr.Dataset | None = None,
    start: xr.Dataset | None = None,
    relief: Relief | None = None,
) -> xr.Dataset:
    """The least-cost system. It starts from the basis of `start`, or else of `reference`."""
    problem, followed = posed(program, policy, _by_demand(program, demands)), None
    until = policy.same_as_reference_until
    if until is not None:
        followed = program.column_period <= until
        problem = problem.fixing(followed, _followed_values(program, problem, reference, followed))
    basis = basis_for(program, start) or basis_for(program, reference)
    if relief is None:
        solution = plan(program, problem, program.column_period, basis, followed)
    else:
        periods = np.append(program.column_period, relief_periods(program))
        solution = plan(program, with_relief(program, problem, relief), periods, basis, followed)

    result = results(program, solution.values[: len(program.cost)], solution.duals)
    result["relief"] = ("year", relief_used(program, solution.values), {"unit": "Mt/yr"})
    if until is not None and reference is not None:  # fixed periods have no duals of their own
        for name in PRICES:
            result[name] = result[name].where(result.year > until, reference[name])
    return result.assign(basis_variables(program, solution.basis))


def _by_demand(program: Program, values: xr.DataArray) -> Floats:
    labels = {dim: program.coordinates[dim] for dim in ("demand", "year")}
    return values.reindex(labels).transpose(*labels).to_numpy()


def _has_same_columns(program: Program, result: xr.Dataset) -> bool:
    """Its figures may differ, as a scenario's overrides make them."""
    return result.sizes.get("column") == len(program.cost) and all(
        list(result.indexes.get(dim, ())) == program.coordinates[dim]
        for dim in ("year", "slice", "technology", "commodity", "emission")
    )


def _followed_values(
    program: Program, problem: Problem, reference: xr.Dataset | None, followed: Mask
) -> Floats:
    """The reference's solution. Raises InfeasibleError if the policy forbids the followed part."""
    if reference is None or not _has_same_columns(program, reference):
        raise InputError("same_as_reference_until needs a reference solved on the same tables.")
    values, emitted = reference["column_value"].to_numpy().copy(), program.emitted_columns
    # This policy may cover other emissions than the reference's did.
    values[emitted] -= (program.matrix @ values)[program.emission_rows]

    broken = broken_rows(program, values, problem.rows_within(followed))
    excess = np.where(followed, values - problem.upper, 0.0)[emitted]
    taxes = np.where(followed, problem.cost, 0.0)[emitted] / program.weights
    emissions, periods = program.coordinates["emission"], program.coordinates["year"]
    for emission, period in np.argwhere(excess > _ROUNDING):
        name, missed = emissions[emission], excess[emission, period]
        broken.append(Conflict("emission_balance", name, (periods[period],), shortfall=missed))
    for emission, period in np.argwhere(taxes > reference["emission_price"].to_numpy() + _ROUNDING):
        broken.append(Conflict("emission_tax", emissions[emission], (periods[period],)))
    if broken:
        until = program.column_period[followed].max()
        heading = f"The scenario is the same as the reference until {until}, which breaks:"
        raise InfeasibleError(heading, broken)
    return values
