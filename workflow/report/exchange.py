"""What the two models handed each other in the last round."""

from collections.abc import Iterator

import xarray as xr

from ..iamc.rows import titled
from ..layout import REFERENCE
from .blocks import Block, Details, Paragraph, Section, Table
from .view import RunView
from .wording import CO2, MONEY, number

_TO_ENERGY, _TO_ECONOMY = "Economy to energy", "Energy to economy"
_INDEX = "base year = 1"
_PJ_PER_EJ = 1e3


def section(run: RunView) -> Section:
    sizes = run.results.scenarios[REFERENCE].linked.exchange.sizes
    driven = f", driven by the growth of {sizes['account']} accounts: its sectors and households"
    text = (
        f"For each period the economy hands over {sizes['demand']} demands for goods and services"
        f"{'' if 'economy' in run.replaced else driven}. The "
        f"energy model hands back each account's use of {sizes['carrier']} carriers, its extra "
        f"costs and its {CO2}, with {sizes['good']} energy prices and the carbon price."
    )
    blocks: list[Block] = [Paragraph(text), _summary(run)]
    blocks.append(Details("Every demand that the economy handed over", _demands(run)))
    return Section("exchange", "What was exchanged", blocks)


def _figures(
    run: RunView, exchange: xr.Dataset
) -> Iterator[tuple[str, str, str, xr.DataArray, int]]:
    if "growth" in exchange:
        utility = exchange["growth"].sel(account="households")
        yield _TO_ENERGY, "Households' utility", _INDEX, utility, 2
    yield _TO_ENERGY, "GDP change", f"% of {REFERENCE}", exchange["gdp_change"], 2
    used = exchange["energy_use"].sum(["account", "carrier"]) / _PJ_PER_EJ
    yield _TO_ECONOMY, "Energy bought, fuel for conversion included", "EJ/yr", used, 0
    yield _TO_ECONOMY, "Extra cost", MONEY, exchange["extra_cost"].sum("account"), 0
    yield _TO_ECONOMY, f"{CO2} that the policy covers", "Mt/yr", exchange["co2"].sum("account"), 0
    yield _TO_ECONOMY, "Carbon price", "yuan/t", exchange["carbon_price"], 0
    for good in exchange["good"].values.tolist():
        price = exchange["energy_price"].sel(good=good)
        yield _TO_ECONOMY, f"Price without carbon: {run.sector(good)}", _INDEX, price, 2


def _summary(run: RunView) -> Table:
    rows: dict[tuple[str, ...], list[str]] = {}
    for scenario in run.results.scenarios.values():
        final = scenario.linked.exchange.sel(year=run.last)
        for direction, label, unit, value, decimals in _figures(run, final):
            rows.setdefault((direction, label, unit), []).append(number(float(value), decimals))
    header = ["Direction", "Figure", "Unit", *run.scenarios]
    table = [[*labels, *cells] for labels, cells in rows.items()]
    return Table(f"The main figures for {run.last}", header, table, text_columns=3)


def _demands(run: RunView) -> Table:
    linked = {name: scenario.linked for name, scenario in run.results.scenarios.items()}
    columns = [(REFERENCE, run.first), *((name, run.last) for name in run.scenarios)]
    demands = [linked[n].exchange["service_demand"].sel(year=y).to_series() for n, y in columns]
    units = linked[REFERENCE].energy["commodity_unit"].to_series()
    rows = [
        [titled(name), f"{units[name]}/yr", *(number(column[name], 1) for column in demands)]
        for name in demands[0].index
    ]
    header = ["Demand", "Unit", *(f"{name}, {year}" for name, year in columns)]
    return Table("Demands", header, rows, text_columns=2)
