"""The recursion: one equilibrium a year, each of which leaves its capital to the next."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, replace

import numpy as np
import xarray as xr

from ...data.errors import SolveError
from .accounts import Array
from .arguments import check_arguments
from .benchmark import Benchmark, calibrate
from .cap import refuse_caps_that_need_removal, solve_under_cap
from .capital import investment_shares, next_stock
from .coupling import coupling_arrays
from .inputs import Inputs
from .model import Model
from .paths import base_year, exogenous_paths, reference_paths
from .policy import Policy
from .results import dataset, equivalent_variation
from .variables import Given

_PURCHASES = ("purchase_amount", "purchase_rate")


def run(
    inputs: Inputs,
    policy: Policy,
    reference: xr.Dataset | None,
    coupling: xr.Dataset | None,
    numeraire: float,
    hold_capital: bool,
) -> xr.Dataset:
    check_arguments(inputs, policy, reference, coupling, numeraire, hold_capital)
    refuse_caps_that_need_removal(policy)
    base, paths = _calibrate(inputs, coupling)
    paths |= exogenous_paths(inputs, policy)
    paths["numeraire"] = np.full(len(inputs.years), numeraire)
    if reference is not None:
        paths |= reference_paths(inputs, reference, hold_capital=hold_capital)
    start = base_year(base, policy)
    model = Model(base, start)
    results = dataset(inputs, model.layout, list(_years(model, inputs, policy, start, paths)))
    variation = equivalent_variation(results, results if reference is None else reference)
    closure = {f"closure_{setting}": choice for setting, choice in asdict(inputs.closure).items()}
    return results.assign(equivalent_variation=variation).assign_attrs(closure)


def _calibrate(inputs: Inputs, coupling: xr.Dataset | None) -> tuple[Benchmark, dict[str, Array]]:
    """With the coupling's paths, whose purchases keep the rows of the given goods only."""
    if coupling is None:
        return calibrate(inputs, coupled=False), {}
    paths = coupling_arrays(inputs, coupling)
    bought = np.any([paths[name].any(axis=(1, 2)) for name in _PURCHASES], axis=0)
    base = calibrate(inputs, coupled=True)
    base = replace(base, given_goods=base.given_goods | bought)
    return base, paths | {name: paths[name][base.given_goods] for name in _PURCHASES}


def _years(
    model: Model, inputs: Inputs, policy: Policy, start: Given, paths: Mapping[str, Array]
) -> Iterator[dict[str, Array]]:
    stock = start.capital_stock
    for position, year in enumerate(inputs.years):
        values = {name: path[..., position] for name, path in paths.items()}
        given = replace(start, **({"capital_stock": stock} | values))
        try:
            if year in policy.co2_cap:
                results = solve_under_cap(model, given, policy.co2_cap[year])
            else:
                results = model.solve(given)
        except SolveError as error:
            raise SolveError(f"The CGE found no equilibrium in {year}: {error}") from None
        yield results
        stock = _accumulate(inputs, results)


def _accumulate(inputs: Inputs, last_year: Mapping[str, Array]) -> Array:
    stock = last_year["capital_stock"]
    mobility = np.array([inputs.mobility[sector] for sector in inputs.sectors])
    depreciation = np.array([inputs.depreciation[sector] for sector in inputs.sectors])
    shares = investment_shares(stock, last_year["rental_rate"], mobility)
    return next_stock(stock, depreciation, shares, float(last_year["investment"]))
