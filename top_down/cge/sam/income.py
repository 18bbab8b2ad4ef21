"""What the input-output table lacks: its year, tariffs, and the distribution of income."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ....data.reader import Reader, Row
from ....data.schema import ANY_YEAR, SHARE, Column, Quantity, Table
from ..accounts import MONEY, Array
from .concordance import Concordance
from .input_output import InputOutput
from .ranges import parse_divisions

_POSITIVE = Quantity(MONEY, 0, positive=True)
_AMOUNTS = {
    "gdp": _POSITIVE,
    "household_primary_income": _POSITIVE,
    "enterprise_primary_income": _POSITIVE,
    "government_primary_income": _POSITIVE,
    "household_adjusted_income": _POSITIVE,
    "household_actual_consumption": _POSITIVE,
    "enterprise_disposable_income": Quantity(MONEY),
    "household_income_tax": Quantity(MONEY, 0),
    "enterprise_income_tax": Quantity(MONEY, 0),
    "transfers_from_abroad": Quantity(MONEY),
    "customs_duties": Quantity(MONEY, 0),
}
_RATE = "tariff_rate"
_SAME_GDP = 0.01
"""How far a table's GDP may be from a year's for it to be that year's table."""


@dataclass(frozen=True)
class Income:
    """In billion CNY, scaled from the file's `gdp` to the table's."""

    amounts: Mapping[str, float]
    tariffs: Array
    """By product."""
    year: int
    """That of the figures, or 0 if they have none."""


class IncomeFile:
    """Figures for one year or several. A row with no year serves them all."""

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
        """The year that has the table's GDP, if there is one."""
        gaps = {year: abs(table.value_added.sum() / self._gdp[year] - 1) for year in self.years}
        return min((y for y in gaps if gaps[y] <= _SAME_GDP), key=gaps.__getitem__, default=None)

    def income(self, table: InputOutput, concordance: Concordance, year: int) -> Income:
        """From the figures of the nearest year."""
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

    def _rates(self, rows: Sequence[Row], concordance: Concordance) -> Array:
        """By product. Where products' divisions are not known, all have the same rate."""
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
