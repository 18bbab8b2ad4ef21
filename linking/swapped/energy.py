"""What is asked of a user's energy model, and what is made of its answer."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import xarray as xr

from ...bottom_up.policy import path_values
from ...data.errors import InputError
from ...data.schema import Quantity
from ..handoff import FROM_ENERGY
from ..inputs import Inputs
from ..ledger import by_account
from ..pathway import REPLACED
from ..scenario import AIR_CO2, BIOGENIC_CO2, CO2, PROCESS_CO2, Scenario, as_path
from .sheets import Figures, Sheet

_COMPUTED = ("co2", "relief", "relief_width")
"""The CO2 that is taxed follows from the emissions that are published. A relief is the LP's own."""
_FACTORS = ("energy_price", "carbon_markup")
_EMITTED = "Mt/yr"
_ROUNDING = 1e-6
_SLACK = 1e-3
"""By which a cap may be missed, as a share of the base year's emissions, and a tax of itself."""


def handed_over(inputs: Inputs) -> Sheet:
    labels: dict[str, list[Any]] = {
        "account": list(inputs.economy.buyers),
        "carrier": inputs.carrier_prices["carrier"].values.tolist(),
        "good": list(inputs.economy.energy_goods),
        "year": inputs.periods,
    }
    return {
        name: Figures(
            {dim: labels[dim] for dim in dims},
            Quantity(unit, -math.inf if signed else 0, positive=name in _FACTORS),
        )
        for name, (dims, unit, signed) in FROM_ENERGY.items()
        if not name.startswith("relief")
    }


def asked(inputs: Inputs) -> Sheet:
    emissions = [name for name in inputs.energy.emissions if name not in (AIR_CO2, BIOGENIC_CO2)]
    emitted = Figures(
        {
            "sector": list(inputs.energy.sector_labels),
            "emission": emissions,
            "year": inputs.periods,
        },
        Quantity(_EMITTED, -_ROUNDING),
        dict.fromkeys((CO2, PROCESS_CO2), Quantity(_EMITTED)),
    )
    handed = {name: rows for name, rows in handed_over(inputs).items() if name not in _COMPUTED}
    return handed | {"emissions": emitted}


def result(
    inputs: Inputs, scenario: Scenario, answer: xr.Dataset, demands: xr.Dataset
) -> xr.Dataset:
    """Laid out like the LP's, with one technology for each sector."""
    sectors = inputs.energy.sector_labels
    energy = answer.rename(sector="technology").assign_coords(
        sector=("technology", list(sectors)), sector_label=("technology", list(sectors.values()))
    )
    served = demands["service_demand"].rename(demand="commodity")
    units = [inputs.energy.commodities[name].unit for name in served["commodity"].values]
    energy = energy.assign(
        covered_co2=scenario.covered_co2(energy),
        final_demand=served.assign_attrs(unit="commodity_unit/yr"),
    )
    return energy.assign_coords(commodity_unit=("commodity", units)).assign_attrs({REPLACED: 1})


def as_answered(energy: xr.Dataset) -> xr.Dataset:
    return energy.reset_coords(drop=True).rename(technology="sector")


def handoff(inputs: Inputs, energy: xr.Dataset) -> xr.Dataset:
    given = energy[[name for name in FROM_ENERGY if name not in _COMPUTED]]
    nothing = xr.zeros_like(energy["carbon_price"])
    co2 = by_account(inputs, energy, energy["covered_co2"])
    return given.assign(co2=co2, relief=nothing, relief_width=nothing)


def check_conventions(answer: xr.Dataset, *, is_reference: bool) -> None:
    """The figures that hold by definition. Raises InputError."""
    base = answer.isel(year=[0])
    fixed = [
        (base["energy_price"], 1, "it is an index on the base year"),
        (base["carbon_price"], 0, "no price is paid in the base year"),
        (answer["extra_cost"], 0, "it is the cost above the reference's")
        if is_reference
        else (answer["carbon_markup"], 1, "only the reference has a markup"),
    ]
    problems = [
        f"{'|'.join(map(str, (values.name, *labels)))}: must be {due}, not {value:g}: {reason}."
        for values, due, reason in fixed
        for *labels, value in values.to_series().reset_index().itertuples(index=False)
        if abs(value - due) > _ROUNDING
    ]
    if problems:
        raise InputError(problems)


def breaches(
    inputs: Inputs, scenario: Scenario, cap: Mapping[int, float], energy: xr.Dataset
) -> Iterator[str]:
    """Where a result is not that of the scenario whose name it would bear."""
    periods, covered = inputs.periods, as_path(energy["covered_co2"].sum("technology"))
    yield from _over("the CO2 covered", covered, cap)
    for name, path in scenario.pollutant_caps.items():
        if name in energy["emission"]:
            emitted = as_path(energy["emissions"].sel(emission=name).sum("technology"))
            yield from _over(name, emitted, path_values(path, periods))
    if budget := scenario.co2_cap.cumulative:
        counts = inputs.energy.timeline.counts(budget.first_year, budget.last_year)
        total = sum(count * covered[period] for period, count in counts.items())
        if total > budget.tonnes + _SLACK * sum(counts.values()) * abs(covered[periods[0]]):
            yield f"the CO2 covered sums to {total:.6g} Mt, and its cap is {budget.tonnes:.6g}."
    price = as_path(energy["carbon_price"])
    for year, tax in path_values(scenario.carbon_tax, periods).items():
        if price[year] < tax * (1 - _SLACK):
            yield f"carbon_price is {price[year]:.6g} CNY/t in {year}, and the tax is {tax:.6g}."


def _over(what: str, emitted: Mapping[int, float], cap: Mapping[int, float]) -> Iterator[str]:
    slack = _SLACK * abs(emitted[min(emitted)])
    for year, tonnes in cap.items():
        if emitted[year] > tonnes + slack:
            yield f"{what} is {emitted[year]:.6g} Mt in {year}, and its cap is {tonnes:.6g}."
