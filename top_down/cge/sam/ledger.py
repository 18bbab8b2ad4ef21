"""Filling in the SAM: products aggregated into sectors, and incomes that the table lacks."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ....data.arrays import Floats
from ....data.money import BILLIONS
from ....data.reader import Reader, Row
from ....data.reader.schema import ANY_YEAR, SHARE, Column, Quantity, Table
from ..accounts import (
    CAPITAL,
    ENTERPRISES,
    GOVERNMENT,
    HOUSEHOLDS,
    INVENTORIES,
    INVESTMENT,
    LABOUR,
    PRODUCTION_TAX,
    TARIFFS,
    WORLD,
    Flow,
    Sam,
)
from .concordance import Concordance, parse_divisions
from .input_output import InputOutput

Line = Sequence[object]
"""The cells of one row of a table that is to be written."""

_POSITIVE = Quantity(BILLIONS, 0, positive=True)
_AMOUNTS = {
    "gdp": _POSITIVE,
    "household_primary_income": _POSITIVE,
    "enterprise_primary_income": _POSITIVE,
    "government_primary_income": _POSITIVE,
    "household_adjusted_income": _POSITIVE,
    "household_actual_consumption": _POSITIVE,
    "enterprise_disposable_income": Quantity(BILLIONS),
    "household_income_tax": Quantity(BILLIONS, 0),
    "enterprise_income_tax": Quantity(BILLIONS, 0),
    "transfers_from_abroad": Quantity(BILLIONS),
    "customs_duties": Quantity(BILLIONS, 0),
}
_RATE = "tariff_rate"
_SAME_GDP = 0.01
"""How far a table's GDP may be from a year's for it to be that year's table."""

_DECIMALS = 6
_TABLE = "NBS input-output table"
_INCOME = "NBS flow of funds, by the income table"
_TAXES = "Ministry of Finance, by the income table"
_RESIDUAL = "NBS accounts: the balance of the account"


@dataclass(frozen=True)
class Income:
    """Incomes and tariffs in billion CNY, scaled from the income table's GDP to the SAM's."""

    amounts: Mapping[str, float]
    tariffs: Floats
    """The tariffs on each product."""
    year: int
    """The year of the figures, or 0 if they have none."""


class IncomeFile:
    """An income table, for one year or several. A row with a blank year serves every year."""

    def __init__(self, path: Path) -> None:
        columns = (Column("parameter"), ANY_YEAR, Column("division", optional=True))
        self._schema = Table(path.stem, columns, {**_AMOUNTS, _RATE: SHARE})
        self._reader = Reader.of_file(path)
        self._rows = self._reader.read(self._schema)
        self._reader.require_rows(self._schema, "parameter", _AMOUNTS)
        self._reader.finish()
        self._gdp = {row["year"]: row["value"] for row in self._rows if row["parameter"] == "gdp"}

    @property
    def years(self) -> list[int]:
        return sorted(year for year in self._gdp if year)

    def year_of(self, table: InputOutput) -> int | None:
        """Return the year that has the input-output table's GDP, or None."""
        gaps = {year: abs(table.value_added.sum() / self._gdp[year] - 1) for year in self.years}
        return min((y for y in gaps if gaps[y] <= _SAME_GDP), key=gaps.__getitem__, default=None)

    def income(self, table: InputOutput, concordance: Concordance, year: int) -> Income:
        """Return incomes and tariffs from the figures of the nearest year."""
        nearest = min(self._gdp, key=lambda known: abs(known - year))
        rows = [row for dated in (0, nearest) for row in self._rows if row["year"] == dated]
        amounts = {row["parameter"]: row["value"] for row in rows if row["parameter"] != _RATE}
        for name in sorted(set(_AMOUNTS) - set(amounts)):
            self._reader.reject_table(self._schema, f'has no row for "{name}" in {nearest}.')
        duty = self._rates(rows, concordance) * table.imports
        if amounts.get("customs_duties") and not duty.any():
            message = f'has customs duties, but no "{_RATE}" on any import.'
            self._reader.reject_table(self._schema, message)
        self._reader.finish()
        scale = float(table.value_added.sum()) / amounts["gdp"]
        amounts = {name: scale * amount for name, amount in amounts.items()}
        return Income(amounts, duty * amounts["customs_duties"] / (duty.sum() or 1), nearest)

    def _rates(self, rows: Sequence[Row], concordance: Concordance) -> Floats:
        """Return each product's tariff rate, which is uniform if the divisions are not known."""
        rates = np.zeros(len(concordance.sector_of))
        for row in sorted(rows, key=lambda row: bool(row["division"])):
            try:
                if row["parameter"] != _RATE:
                    if row["division"]:
                        raise ValueError(f'only "{_RATE}" is given by division.')
                elif not row["division"]:
                    rates[:] = row["value"]
                elif (divisions := parse_divisions(row["division"])) and concordance.divisions:
                    rates[concordance.within(divisions) > 0] = row["value"]
                else:
                    rates[:] = 1
            except ValueError as error:
                self._reader.reject(row, "division", str(error))
        return rates


class Ledger:
    """A SAM being filled in. Entries are rounded first, so what is written balances exactly."""

    def __init__(self, sectors: Sequence[str]) -> None:
        self._flows: dict[Flow, float] = {}
        self._sources: dict[Flow, str] = {}
        self.sam = Sam(tuple(sectors), self._flows)

    def pay(self, receiver: str, payer: str, amount: float, source: str) -> None:
        self._flows[receiver, payer] = round(float(amount), _DECIMALS)
        self._sources[receiver, payer] = source

    def pay_rest(self, receiver: str, payer: str, source: str = _RESIDUAL) -> None:
        """Close the payer's account by paying out what it has left."""
        self.pay(receiver, payer, self.sam.receipts(payer) - self.sam.payments(payer), source)

    def make_up(self, receiver: str, payer: str, source: str = _RESIDUAL) -> None:
        """Close the receiver's account by paying in what it lacks."""
        self.pay(receiver, payer, self.sam.payments(receiver) - self.sam.receipts(receiver), source)

    def lines(self) -> Iterator[Line]:
        for receiver in self.sam.accounts:
            for payer in self.sam.accounts:
                if value := self.sam(receiver, payer):
                    source = self._sources[receiver, payer]
                    yield [receiver, payer, f"{value:.{_DECIMALS}f}", BILLIONS, source]


def fill_ledger(table: InputOutput, concordance: Concordance, income: Income) -> Ledger:
    """Build a balanced SAM from an input-output table and its incomes."""
    ledger = Ledger(concordance.sectors)
    _enter_costs(ledger, table, income, concordance.grouping)
    _enter_final_uses(ledger, table, concordance.grouping)
    _enter_institutions(ledger, income.amounts)
    return ledger


def _enter_costs(ledger: Ledger, table: InputOutput, income: Income, grouping: Floats) -> None:
    """Enter each sector's inputs, factor payments, taxes and imports.

    The table's net taxes include tariffs, so tariffs are taken out of them. A sector whose losses
    exceed its depreciation is taken to have the losses covered by a subsidy.
    """
    intermediate = grouping @ table.intermediate @ grouping.T
    capital = grouping @ (table.depreciation + table.surplus)
    subsidy = np.where(capital < 0, -(grouping @ table.surplus), 0)
    taxes = grouping @ (table.net_taxes - income.tariffs) - subsidy
    costs = {
        **{good: (row, _TABLE) for good, row in zip(ledger.sam.sectors, intermediate, strict=True)},
        LABOUR: (grouping @ table.wages, _TABLE),
        CAPITAL: (capital + subsidy, _TABLE),
        PRODUCTION_TAX: (taxes, f"{_TABLE}, less tariffs"),
        TARIFFS: (grouping @ income.tariffs, _TAXES),
        WORLD: (grouping @ table.imports, _TABLE),
    }
    for receiver, (amounts, source) in costs.items():
        for sector, amount in zip(ledger.sam.sectors, amounts, strict=True):
            ledger.pay(receiver, sector, amount, source)


def _enter_final_uses(ledger: Ledger, table: InputOutput, grouping: Floats) -> None:
    """Enter final demand. The change in inventories closes each good's account, with rounding."""
    uses = {
        HOUSEHOLDS: table.households,
        GOVERNMENT: table.government,
        INVESTMENT: table.investment,
        WORLD: table.exports,
    }
    for good, members in zip(ledger.sam.sectors, grouping, strict=True):
        for payer, amounts in uses.items():
            ledger.pay(good, payer, float(members @ amounts), _TABLE)
        ledger.make_up(good, INVENTORIES, _TABLE)


def _enter_institutions(ledger: Ledger, amounts: Mapping[str, float]) -> None:
    """Enter incomes and saving at their shares of national income, and close with net transfers."""
    owners = ("household", "enterprise", "government")
    scale = ledger.sam.gdp / sum(amounts[f"{owner}_primary_income"] for owner in owners)
    ledger.pay_rest(HOUSEHOLDS, LABOUR, _TABLE)
    ledger.pay_rest(GOVERNMENT, PRODUCTION_TAX, f"{_TABLE}, less tariffs")
    ledger.pay_rest(GOVERNMENT, TARIFFS, _TAXES)
    for account, owner in ((HOUSEHOLDS, "household"), (GOVERNMENT, "government")):
        primary_income = scale * amounts[f"{owner}_primary_income"]
        ledger.pay(account, CAPITAL, primary_income - ledger.sam.receipts(account), _INCOME)
    ledger.pay_rest(ENTERPRISES, CAPITAL, _INCOME)

    ledger.pay(GOVERNMENT, ENTERPRISES, amounts["enterprise_income_tax"], _TAXES)
    ledger.pay(INVESTMENT, ENTERPRISES, scale * amounts["enterprise_disposable_income"], _INCOME)
    ledger.pay_rest(HOUSEHOLDS, ENTERPRISES)

    saving = amounts["household_adjusted_income"] - amounts["household_actual_consumption"]
    ledger.pay(INVESTMENT, HOUSEHOLDS, scale * saving, _INCOME)
    ledger.pay(GOVERNMENT, HOUSEHOLDS, amounts["household_income_tax"], _TAXES)
    source = "balance of payments, by the income table"
    ledger.pay(HOUSEHOLDS, WORLD, amounts["transfers_from_abroad"], source)
    ledger.make_up(HOUSEHOLDS, GOVERNMENT)

    ledger.pay_rest(INVESTMENT, GOVERNMENT)
    ledger.pay_rest(INVESTMENT, WORLD)
    ledger.make_up(INVENTORIES, INVESTMENT, _TABLE)
