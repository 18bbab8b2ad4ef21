"""The link's tables, which map the energy model's names to the economy's."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from .. import bottom_up
from ..bottom_up.inputs import COST_COMPONENTS
from ..data.money import CURRENCY
from ..data.reader import Reader, Row
from ..data.reader.files import SHIPPED, Folders
from ..data.reader.schema import SHARE, YEAR, Column, Quantity, Table
from ..data.series import Series, group_rows, series_of
from ..data.settings import Override
from ..top_down import cge
from .curves import Curve, curves_of, read_curve_rows
from .scenario import CO2

MILLION_PER_BILLION = 1e3
"""The energy model counts money in millions, and the economy in billions."""

ACCOUNTS = Table("accounts", (Column("sector"), Column("account")), SHARE)
CARRIERS = Table("carriers", (Column("carrier"), Column("good")), Quantity(f"{CURRENCY}/GJ", 0))
LEDGER = Table("ledger", (Column("component", choices=COST_COMPONENTS),), SHARE)
POPULATION = Table(
    "population",
    (Column("parameter"), YEAR),
    {
        "population": Quantity("million person", high=20_000, positive=True),
        "urban_share": Quantity("1", high=0.999, positive=True),
    },
)


@dataclass(frozen=True)
class Inputs:
    """Both models' inputs, with the concordances and the demand curves that join them."""

    energy: bottom_up.Inputs
    economy: cge.Inputs
    accounts: xr.DataArray
    """By `sector` of the energy model, the share that belongs to each `account` of the economy."""
    carrier_prices: xr.DataArray
    """By `carrier`, the yuan of each `good` that a GJ of new use buys, at base-year prices."""
    resource_shares: xr.DataArray
    """By `component` of the LP's costs, the share that the economy must find resources for."""
    curves: Mapping[str, Curve]
    population: Series
    urban_share: Series
    overrides: tuple[Override, ...] = ()
    """The overrides that were applied when the tables were read."""

    @property
    def periods(self) -> list[int]:
        return list(self.energy.timeline.periods)

    @property
    def labels(self) -> dict[str, list[Any]]:
        """Return the labels of each dimension of the hand-offs."""
        return {
            "year": self.periods,
            "demand": list(self.energy.demands),
            "account": list(self.economy.buyers),
            "good": list(self.economy.energy_goods),
            "carrier": self.carrier_prices["carrier"].values.tolist(),
        }


def load(
    folders: Folders = SHIPPED / "link",
    *,
    energy: bottom_up.Inputs | None = None,
    economy: cge.Inputs | None = None,
) -> Inputs:
    """Read the link's tables and check them against the two models, by default the shipped ones."""
    energy, economy = energy or bottom_up.load(), economy or cge.load()
    sectors, buyers = list(energy.sector_labels), [*economy.sectors, cge.HOUSEHOLDS]
    carriers = [name for name, c in energy.commodities.items() if c.kind == "energy"]
    reader = Reader(folders)
    account_rows = reader.read(ACCOUNTS, {"sector": sectors, "account": buyers})
    carrier_rows = reader.read(CARRIERS, {"carrier": carriers, "good": economy.sectors})
    ledger_rows = reader.read(LEDGER)
    population_rows = reader.read(POPULATION)
    curve_rows = read_curve_rows(reader)
    reader.reject_unread_files()
    reader.finish()

    accounts = _matrix(account_rows, {"sector": sectors, "account": buyers})
    for sector, total in zip(sectors, accounts.sum("account").values, strict=True):
        if abs(total - 1) > 1e-6:
            reader.reject_table(ACCOUNTS, f'the shares of "{sector}" sum to {total:g}, not 1.')
    for carrier in sorted(set(carriers) - {row["carrier"] for row in carrier_rows}):
        reader.reject_table(CARRIERS, f'the energy carrier "{carrier}" maps to no good.')
    reader.require_rows(LEDGER, "component", COST_COMPONENTS)
    people = group_rows(population_rows, lambda row: str(row["parameter"]))
    for parameter in (name for name in ("population", "urban_share") if name not in people):
        reader.reject_table(POPULATION, f"has no {parameter}.")
    curves = curves_of(reader, curve_rows, energy)
    _check_models(reader, energy, economy)
    reader.finish()
    return Inputs(
        energy=energy,
        economy=economy,
        accounts=accounts,
        carrier_prices=_matrix(carrier_rows, {"carrier": carriers, "good": list(economy.sectors)}),
        resource_shares=_matrix(ledger_rows, {"component": list(COST_COMPONENTS)}),
        curves=curves,
        population=series_of(reader, people["population"]),
        urban_share=series_of(reader, people["urban_share"]),
    )


def _matrix(rows: tuple[Row, ...], labels: dict[str, list[str]]) -> xr.DataArray:
    matrix = xr.DataArray(np.zeros([len(names) for names in labels.values()]), coords=labels)
    for row in rows:
        matrix.loc[{dim: row[dim] for dim in labels}] = row["value"]
    return matrix


def _check_models(reader: Reader, energy: bottom_up.Inputs, economy: cge.Inputs) -> None:
    periods, years = energy.timeline.periods, economy.years
    if periods[0] != years[0] or periods[-1] > years[-1]:
        reader.reject_table(
            ACCOUNTS,
            f"the energy model runs from {periods[0]} to {periods[-1]} (periods.csv) and the "
            f"economy from {years[0]} to {years[-1]}. They must start together, and the economy "
            "must last as long.",
        )
    if CO2 not in energy.emissions:
        reader.reject_table(ACCOUNTS, f'the energy model has no emission called "{CO2}".')
