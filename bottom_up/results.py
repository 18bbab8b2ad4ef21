"""From the LP's solution to a labelled Dataset."""

from collections import defaultdict
from typing import Any

import numpy as np
import xarray as xr

from .inputs import MONEY
from .program import Floats, Program
from .timeline import WHOLE_YEAR

Variable = tuple[tuple[str, ...], Any, dict[str, str]]


def results(program: Program, solution: Floats, duals: Floats) -> xr.Dataset:
    coords = {dim: labels for dim, labels in program.coordinates.items() if dim != "demand"}
    variables: dict[str, Variable] = {
        name: (measure.dims, program.measured(name, solution), {"unit": measure.unit})
        for name, measure in program.measures.items()
    }
    prices, reserve_prices, emission_prices = _prices(program, duals)
    for name, by_slice in (("price", prices), ("reserve_price", reserve_prices)):
        if "demand_shape" in variables:
            average = (by_slice * variables["demand_shape"][1]).sum(axis=1)
        else:
            average = np.einsum("csy,s->cy", by_slice, program.attributes["slice_share"][1])
        unit = {"unit": f"{MONEY} per commodity_unit"}
        variables[f"slice_{name}"] = (("commodity", "slice", "year"), by_slice, unit)
        variables[name] = (("commodity", "year"), average, unit)
    variables["emission_price"] = (("emission", "year"), emission_prices, {"unit": "CNY/t"})
    variables["objective"] = ((), program.present_cost(solution), {"unit": MONEY})
    variables["column_value"] = (("column",), solution, {"unit": "that of each LP variable"})
    return xr.Dataset(
        variables, coords | {name: tuple(a) for name, a in program.attributes.items()}
    )


def _prices(program: Program, duals: Floats) -> tuple[Floats, Floats, Floats]:
    """Of commodities and of their reserves by slice, and of emissions.

    A price is its row's dual over the period's weight, so it is undiscounted.
    """
    labels, attributes = program.coordinates, program.attributes
    position = {
        dim: {label: n for n, label in enumerate(labels[dim])}
        for dim in ("commodity", "emission", "year")
    }
    within = defaultdict(list)
    for n, spans in enumerate(zip(labels["slice"], attributes["season"][1], strict=True)):
        for span in {*spans, WHOLE_YEAR}:
            within[span].append(n)
    weights, margins = program.weights, attributes["reserve_margin"][1]
    prices = np.full([len(labels[dim]) for dim in ("commodity", "slice", "year")], np.nan)
    reserve_prices = np.zeros(prices.shape)
    emission_prices = np.zeros([len(labels[dim]) for dim in ("emission", "year")])
    for (kind, name, period, *rest), dual in zip(program.row_labels, duals, strict=True):
        if kind not in ("commodity_balance", "peak_reserve", "emission_balance"):
            continue
        year = position["year"][period]
        price = dual / weights[year] + 0.0
        if kind == "emission_balance":
            emission_prices[position["emission"][name], year] = price
            continue
        commodity, slices = position["commodity"][name], within[rest[0]]
        if kind == "commodity_balance":
            prices[commodity, slices, year] = price
        else:
            reserve_prices[commodity, slices, year] = (1 + margins[commodity]) * price
    return prices, reserve_prices, emission_prices
