"""Energy use, spending and CO2 as each model has them, side by side."""

import numpy as np
import pandas as pd
import xarray as xr

from .inputs import MILLION_PER_BILLION, Inputs
from .ledger import average_costs, by_account
from .pathway import Sides
from .scenario import CO2, CREDITED_TO_CO2

COLUMNS = ["quantity", "account", "good", "year", "energy_model", "economy", "unit"]

Pair = tuple[xr.DataArray, xr.DataArray]
"""The energy model's figure and the economy's."""


def reconciliation(inputs: Inputs, sides: Sides) -> pd.DataFrame:
    """docs/link.md says what each quantity is. Rows that are zero on both sides are left out."""
    economy = sides.economy.sel(year=inputs.periods).rename(buyer="account")
    unrecovered = economy["unrecovered_cost"].rename(sector="account")
    pairs = {
        ("energy_use", "PJ/yr"): _energy_use(inputs, sides, economy),
        ("spending", "billion CNY/yr"): _spending(inputs, sides, economy),
        ("co2_formed", "Mt/yr"): (_co2_formed(inputs, sides.energy), _co2_burnt(inputs, economy)),
        ("co2_covered", "Mt/yr"): (sides.exchange["co2"], economy["co2"]),
        ("unrecovered_cost", "billion CNY/yr"): (xr.zeros_like(unrecovered), unrecovered),
    }
    tables = [
        xr.Dataset({"energy_model": energy_model, "economy": own})
        .reset_coords(drop=True)
        .to_dataframe()
        .reset_index()
        .assign(quantity=quantity, unit=unit)
        .reindex(columns=COLUMNS, fill_value="")
        for (quantity, unit), (energy_model, own) in pairs.items()
    ]
    table = pd.concat(tables, ignore_index=True).round(6)
    return table[table[["energy_model", "economy"]].any(axis=1)].reset_index(drop=True)


def _shares(inputs: Inputs) -> xr.DataArray:
    """By carrier, the share that is bought as each energy good. A free one follows no good."""
    prices = inputs.carrier_prices
    shares = (prices / prices.sum("good")).fillna(0.0)
    return shares.sel(good=list(inputs.economy.energy_goods))


def _bought(inputs: Inputs, economy: xr.Dataset) -> xr.DataArray:
    """From other accounts: the energy model nets out what a sector supplies to itself."""
    bought = economy["purchases"].sel(good=list(inputs.economy.energy_goods))
    return bought.where(bought["good"] != bought["account"], 0.0)


def _energy_use(inputs: Inputs, sides: Sides, economy: xr.Dataset) -> Pair:
    """The economy's real purchases become PJ at the nation's ratio of the two in the base year."""
    used, bought = sides.exchange["energy_use"].dot(_shares(inputs)), _bought(inputs, economy)
    used = used.where(used["good"] != used["account"], 0.0)
    per_yuan = (used.sum("account") / bought.sum("account")).isel(year=0, drop=True)
    return used, bought * per_yuan.where(np.isfinite(per_yuan), 0.0)


def _spending(inputs: Inputs, sides: Sides, economy: xr.Dataset) -> Pair:
    """At prices that hold the carbon price paid upstream, but not the buyer's own."""
    costs = average_costs(inputs, sides.energy, sides.carbon_paid)
    costs = costs.rename(commodity="carrier").fillna(0.0)
    spent = (sides.exchange["energy_use"] * costs).dot(_shares(inputs)) / MILLION_PER_BILLION
    spent = spent.where(spent["good"] != spent["account"], 0.0)
    return spent, _bought(inputs, economy) * economy["price"]


def _co2_formed(inputs: Inputs, energy: xr.Dataset) -> xr.DataArray:
    """From fossil fuel. Captured biogenic and atmospheric CO2 are credited to it, so come back."""
    credited = energy["captured"].reindex(emission=list(CREDITED_TO_CO2), fill_value=0.0)
    formed = energy["emissions"].sel(emission=CO2) + credited.sum("emission")
    return by_account(inputs, energy, formed)


def _co2_burnt(inputs: Inputs, economy: xr.Dataset) -> xr.DataArray:
    """What the economy's purchases would emit at its own factors of the base year."""
    activity = economy["activity"].transpose("account", "year")
    accounts, goods = (economy[dim].values.tolist() for dim in ("account", "good"))
    purchases = economy["purchases"].transpose("account", "good", "year").to_numpy()
    emitted = np.zeros(activity.shape)
    for (fuel, account), tonnes in inputs.economy.emissions.items():
        row, is_fuel = accounts.index(account), [inputs.economy.roles.get(g) == fuel for g in goods]
        driver = purchases[row, is_fuel].sum(axis=0)
        if not driver[0] > 0:
            driver = activity.values[row]
        emitted[row] += tonnes * (driver / driver[0])
    return activity.copy(data=emitted)
