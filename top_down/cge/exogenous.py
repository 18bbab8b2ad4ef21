"""The exogenous variables' values: in the base year, and from tables, a reference or a coupling.

A path is a field of `Given` with the year as its last axis.
"""

import math
from collections.abc import Iterator, Mapping

import numpy as np
import xarray as xr

from ...data.arrays import Floats
from ...data.errors import InputError, unknown
from .accounts import GOVERNMENT, HOUSEHOLDS, INVESTMENT
from .calibration import Benchmark
from .equations.variables import Given
from .inputs import PRODUCTION_TAXES, Inputs, Policy
from .results import coordinates
from .tables import INDICES

_COUPLING: Mapping[str, tuple[tuple[str, ...], float]] = {
    "purchase_amount": (("good", "buyer", "year"), 0.0),
    "purchase_rate": (("good", "buyer", "year"), 0.0),
    "equipment_amount": (("buyer", "year"), 0.0),
    "equipment_rate": (("buyer", "year"), 0.0),
    "co2": (("buyer", "year"), 0.0),
    "co2_rate": (("buyer", "year"), 0.0),
    "target_price": (("sector", "year"), math.nan),
    "world_price": (("good", "year"), 1.0),
}
"""The variables of a coupling, each with its dimensions and its default value."""


def base_year(base: Benchmark, policy: Policy) -> Given:
    """Return the exogenous values for which the SAM is the equilibrium."""
    inputs = base.inputs
    by_buyer, by_sector = np.zeros(len(inputs.buyers)), np.zeros(len(inputs.sectors))
    rate = (base.fixed / base.activity)[base.given_goods]
    return Given(
        numeraire=1.0,
        capital_stock=base.capital_stock,
        labour_supply=1.0,
        trend=1.0,
        productivity=1.0,
        fossil_share=1.0,
        household_saving=1.0,
        foreign_saving=1.0,
        inventory_change=1.0,
        tariff_scale=1.0,
        has_reference=0,
        exchange_rate=1.0,
        government_consumption=inputs.sam.bought_by(GOVERNMENT).sum(),
        government_saving=inputs.sam(INVESTMENT, GOVERNMENT),
        carbon_tax=0.0,
        covered=np.array([float(policy.covers(buyer)) for buyer in inputs.buyers]),
        revenue_returned=float(policy.carbon_revenue == HOUSEHOLDS),
        revenue_cuts_taxes=float(policy.carbon_revenue == PRODUCTION_TAXES),
        co2_cap=sum(inputs.emissions.values()) or 1.0,
        cap_binds=0,
        purchase_amount=np.zeros_like(rate),
        purchase_rate=rate,
        equipment_amount=by_buyer,
        equipment_rate=by_buyer,
        co2=by_buyer,
        co2_rate=base.co2_rate,
        target_price=by_sector + 1,
        price_is_targeted=by_sector,
        world_price=by_sector + 1,
        fuel_price_band=inputs.fuel_price_band,
    )


def exogenous_paths(inputs: Inputs, policy: Policy) -> dict[str, Floats]:
    """Return the paths that the tables and the policy set."""
    years, labour_force = inputs.years, inputs.paths["labour_force"]
    paths = {
        "labour_supply": [labour_force(year) / labour_force(years[0]) for year in years],
        "trend": list(inputs.compound("gdp_growth").values()),
        "fossil_share": list(inputs.compound("fossil_share_growth").values()),
        "carbon_tax": [policy.carbon_tax.get(year, 0.0) for year in years],
        "tariff_scale": [policy.tariff_scale.get(year, 1.0) for year in years],
        **{name: [inputs.paths[name](year) for year in years] for name in INDICES},
    }
    return {name: np.array(path, dtype=float) for name, path in paths.items()}


def taken_from_reference(inputs: Inputs, *, hold_capital: bool) -> list[str]:
    """Name the reference's results that are exogenous in this run, under the same names."""
    closure = inputs.closure
    taken = {
        "productivity": True,
        "capital_stock": hold_capital,
        "exchange_rate": closure.foreign == "fixed_exchange_rate",
        "government_consumption": closure.government in ("fixed_consumption", "equal_yield"),
        "government_saving": closure.government == "equal_yield",
    }
    return [name for name, is_taken in taken.items() if is_taken]


def reference_paths(
    inputs: Inputs, reference: xr.Dataset, *, hold_capital: bool
) -> dict[str, Floats]:
    """Return the paths that the reference run sets."""
    paths = {
        name: reference[name].sel(year=list(inputs.years)).transpose(..., "year").to_numpy()
        for name in taken_from_reference(inputs, hold_capital=hold_capital)
    }
    return paths | {"has_reference": np.ones(len(inputs.years))}


def coupling_paths(inputs: Inputs, coupling: xr.Dataset) -> dict[str, Floats]:
    """Check what an energy model hands over, and return its paths on the CGE's own labels."""
    labels = coordinates(inputs)
    if problems := list(_coupling_faults(inputs, coupling)):
        raise InputError(f"coupling: {problem}" for problem in problems)
    arrays = {}
    for name, (dimensions, default) in _COUPLING.items():
        if name in coupling:
            full = coupling[name].reindex({d: labels[d] for d in dimensions}, fill_value=default)
            arrays[name] = full.transpose(*dimensions).to_numpy().astype(float)
        else:
            arrays[name] = np.full([len(labels[d]) for d in dimensions], default)
    targeted = ~np.isnan(arrays["target_price"])
    arrays["target_price"] = np.where(targeted, arrays["target_price"], 1.0)
    return arrays | {"price_is_targeted": targeted.astype(float)}


def _coupling_faults(inputs: Inputs, coupling: xr.Dataset) -> Iterator[str]:
    for dimension, known in coordinates(inputs).items():
        present = list(coupling.indexes.get(dimension, ()))
        if len(set(present)) < len(present):
            yield f"a {dimension} is named twice."
        if dimension != "year":
            names = [str(name) for name in known]
            yield from (unknown(dimension, str(n), names) for n in present if n not in known)
        elif missing := [str(year) for year in known if year not in present]:
            yield f"lacks the years {', '.join(missing)}."
    for name, variable in coupling.data_vars.items():
        yield from _variable_faults(str(name), variable)
    if bare := [buyer for buyer in inputs.buyers if not inputs.equipment[buyer]]:
        yield f"equipment.csv has no bundle for {', '.join(bare)}."


def _variable_faults(name: str, variable: xr.DataArray) -> Iterator[str]:
    if name not in _COUPLING:
        yield unknown("variable", name, _COUPLING)
        return
    dimensions, default = _COUPLING[name]
    if not set(variable.dims) == set(dimensions) <= set(variable.indexes):
        yield f"{name} must have the labelled dimensions {', '.join(dimensions)}."
        return
    values = variable.fillna(1).to_numpy() if math.isnan(default) else variable.to_numpy()
    if not np.isfinite(values).all():
        yield f"{name} has values that are missing or infinite."
    elif name.endswith("_price") and (values <= 0).any():
        yield f"{name} must be above 0."
