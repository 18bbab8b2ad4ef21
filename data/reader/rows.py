"""From a sheet's cells to rows: which column holds what, and whether each cell is valid."""

import math
import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..errors import unknown
from .numbers import Notation, Unreadable, is_number, narrow, parse_year, year_in
from .schema import Column, Quantity, Table
from .sheets import Sheet, is_note
from .units import beside_percent_sign, conversion_factor

_UNDATED = ("value", "(blank)", "(空白)")
"""The headings of undated figures where years are columns. A pivot table gives the last two."""
_TOTALS = ("total", "grand total", "sum", "合计", "总计")
_BOOKKEEPING = re.compile(
    r"(description|explanation|reference|ref|citation|url|link|doi|page|author|reviewer|status"
    r"|memo|todo|id|no|(last )?(checked|updated|edited|reviewed|modified)( by| on)?)s?\.?"
    r"|#|序号|编号|出处|参考文献|链接|页码|更新日期|审核人?|填表人|描述"
)

_EXCEL_ERRORS = {"#N/A", "#REF!", "#NAME?", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!"}
_BLANK = {"text": "", "year": 0, "number": math.nan}
_UNIT, _SOURCE, _VALUE = Column("unit"), Column("source"), Column("value", "number")
_Faults = list[tuple[str | None, str]]


@dataclass(frozen=True)
class Row:
    """A valid row. `row["value"]` is in the declared unit; `row["unit"]` is as written."""

    file: str
    number: int
    cells: Mapping[str, Any]
    overridden_by: str = ""
    heading: str = ""
    """The figure's heading, where years are columns and so several rows share a number."""

    def __getitem__(self, column: str) -> Any:
        return self.cells[column]

    @property
    def place(self) -> str:
        return self.place_in(None)

    def place_in(self, column: str | None) -> str:
        if self.heading and column in (None, "year", "value"):
            column = self.heading
        note = f", as changed by {self.overridden_by}" if self.overridden_by else ""
        return f"{self.file}, row {self.number}{note}" + (f', column "{column}"' if column else "")


def place_of(rows: Sequence[Row]) -> str:
    """Return where some rows of one table are, for a message; blank if there are none."""
    if len(rows) < 2:
        return rows[0].place if rows else ""
    numbers = sorted({row.number for row in rows})
    if len(numbers) == 1:
        return f"{rows[0].file}, row {numbers[0]}"
    if numbers[-1] - numbers[0] == len(numbers) - 1:
        return f"{rows[0].file}, rows {numbers[0]} to {numbers[-1]}"
    return f"{rows[0].file}, rows {', '.join(map(str, numbers))}"


Known = Mapping[str, Collection[str] | None]
QuantityOf = Callable[[Row], Quantity | None]
"""Gives a row's unit and range where they depend on another table; None if that cannot be told."""


@dataclass(frozen=True)
class Record:
    """The text of one figure, or of one row of a table of names."""

    number: int
    text: dict[str, str]
    heading: str = ""
    """The figure's heading, where years are columns."""
    fault: str = ""


class Columns:
    """Which column of a sheet holds what of a table, with years down a column or across."""

    def __init__(self, table: Table, sheet: Sheet) -> None:
        self._table, self._sheet = table, sheet
        header = sheet.header
        is_dated = table.value is not None and "year" in table.headings
        years = {n: str(year) for n, name in enumerate(header) if (year := year_in(name))}
        undated = {n: "" for n, name in enumerate(header) if name in _UNDATED}
        self._years = years if is_dated else {}
        self._across = undated | years if self._years and "year" not in header else {}
        self._names = [n for n in table.headings if not (self._across and n in ("year", "value"))]
        self._may_be_undated = "year" in table.optional_headings
        numbers = [column.name for column in table.columns if column.kind == "number"]
        self.notation = sheet.notation({"value", *numbers, *(header[n] for n in self._across)})

    def faults(self) -> Iterator[str]:
        """Yield what is wrong with the header."""
        header, years = self._sheet.header, list(self._across.values())
        for name in self._names:
            if header.count(name) > 1:
                yield f'has the column "{name}" twice.'
            elif name not in header and name not in self._table.optional_headings:
                yield f'has no column "{name}".'
        for year in sorted({year for year in years if years.count(year) > 1}):
            yield f'has the column "{year or "value"}" twice.'
        for position, name in enumerate(header):
            if name in self._names or position in self._across or self._holds_notes(position):
                continue
            if (cells := self._sheet.column(position)) and (fault := self._doubt(position, cells)):
                yield fault

    def _holds_notes(self, position: int) -> bool:
        """Return whether a column holds notes. Figures under "2030 (see note)" are not notes."""
        name, cells = self._sheet.header[position], self._sheet.column(position)
        is_dated = self._across and year_in(name[:4]) and any(map(is_number, cells))
        return is_note(name) and not is_dated

    def _doubt(self, position: int, cells: list[str]) -> str | None:
        """Return why a column that is not the table's own cannot be passed over as a note."""
        name = self._sheet.header[position]
        shown = f'"{name}"' if name else f"column {position + 1}, which has no heading"
        if position in self._years:
            return f'has both a column "year" and the year {name} as a column. Keep one layout.'
        holds_years = all(map(year_in, cells))
        if not holds_years and (_BOOKKEEPING.fullmatch(name) or _counts(name, cells)):
            return None
        if self._across and any(map(is_number, cells)):
            return (
                f'has figures under {shown}. Head it with a year, with "value" for figures that '
                'have none, or with "notes".'
            )
        is_side_note = not holds_years and not any(self._sheet.header[position:])
        if is_side_note or not (missing := self._missing(holds_years)):
            return None
        wanted = " or ".join(f'"{column}"' for column in missing)
        return (
            f"has nothing under {wanted} but an unknown column, {shown.removeprefix('column ')}. "
            f'Head it {wanted}, or "notes" if it is not to be read.'
        )

    def _missing(self, holds_years: bool) -> list[str]:
        """Return the optional columns that an unknown column may have been meant as."""
        header = self._sheet.header
        optional = [name for name in self._table.optional_headings if name in self._names]
        is_undated = "year" not in header or not self._sheet.column(header.index("year"))
        if holds_years and "year" in optional and is_undated:
            return ["year"]
        return [name for name in optional if name not in header]

    def records(self) -> Iterator[Record]:
        """Yield a record for each row, or for each figure where years are columns."""
        header = self._sheet.header
        for number, cells in self._sheet.rows.items():
            text = dict(zip(header, cells, strict=False))
            if fault := self._sheet.shift(number):
                yield Record(number, text, fault=fault)
            elif not text.get("source") and next(filter(None, cells)).casefold() in _TOTALS:
                yield Record(
                    number, text, fault="is a total, which a table does not take. Delete it."
                )
            elif not self._across:
                yield Record(number, text)
            elif figures := [n for n in self._across if any(cells[n : n + 1])]:
                for n in figures:
                    figure = {"year": self._across[n], "value": cells[n]}
                    fault = "" if figure["year"] or self._may_be_undated else "has no year."
                    yield Record(number, text | figure, header[n], fault)
            else:
                yield Record(number, text, fault="has no figure in any year. Add one or delete it.")


def _counts(heading: str, cells: list[str]) -> bool:
    """Return whether a column holds the row numbers that pandas and R write."""
    counts = ([str(n + start) for n in range(len(cells))] for start in (0, 1))
    return heading in ("", "unnamed: 0") and cells in counts


@dataclass(frozen=True)
class Parser:
    """Turns the records of one file into rows, checked against the table's declaration."""

    table: Table
    label: str
    notation: Notation
    known: Known
    quantity_of: QuantityOf | None

    def row(self, record: Record) -> tuple[Row, _Faults]:
        """Return a row and its faults by column. It has no `value` if the unit cannot be told."""
        cells: dict[str, Any] = {}
        row = Row(self.label, record.number, cells, heading=record.heading)
        if record.fault:
            return row, [(None, record.fault)]
        faults: _Faults = []
        for column in (*self.table.columns, _UNIT, _SOURCE):
            try:
                cells[column.name] = self._cell(column, record.text.get(column.name, ""))
            except ValueError as error:
                faults.append((column.name, str(error)))
        if self.table.value is not None:
            quantity = quantity_in(self.table, row, self.quantity_of)
            faults += self._add_value(cells, record.text.get("value", ""), quantity)
        return row, faults

    def _add_value(self, cells: dict[str, Any], cell: str, quantity: Quantity | None) -> _Faults:
        column = "value"
        try:
            value = self._cell(_VALUE, cell)
            if quantity is None:
                return []
            column, unit = "unit", cells["unit"]
            if narrow(cell).endswith("%"):
                unit = beside_percent_sign(unit)
            value *= conversion_factor(unit, quantity.unit)
        except ValueError as error:
            return [(column, str(error))]
        cells["value"] = value
        fault = quantity.fault(value) if math.isfinite(value) else f'"{cell}" is too large.'
        return [("value", fault)] if fault else []

    def _cell(self, column: Column, cell: str) -> Any:
        if not cell:
            if column.optional:
                return _BLANK[column.kind]
            raise ValueError("is blank.")
        if column.kind == "year":
            return parse_year(cell)
        if column.kind == "number":
            number = self.notation.number(cell)
            if fault := column.range.fault(number):
                raise ValueError(fault)
            return number
        name = str(cell) if column is _SOURCE else parse_name(cell)
        allowed = column.choices or self.known.get(column.name)
        if allowed is not None and name not in allowed:
            raise ValueError(unknown(column.name, name, allowed))
        return name


def parse_name(cell: str) -> str:
    """Return a cell as a name. Raises ValueError if Excel or a small code page has spoilt it."""
    if isinstance(cell, Unreadable):
        raise ValueError(cell.reason)
    if cell in _EXCEL_ERRORS:
        raise ValueError(f'"{cell}" is an error in Excel. Mend its formula.')
    if "??" in cell or cell == "?" or "\N{REPLACEMENT CHARACTER}" in cell:
        raise ValueError(
            f'"{cell}" has lost its characters. Type it again, and save as "CSV UTF-8" or .xlsx.'
        )
    return str(cell)


def quantity_in(table: Table, row: Row, quantity_of: QuantityOf | None) -> Quantity | None:
    """Return the unit and range of a row's value; None if a cell that they depend on is faulty."""
    if "unit" not in row.cells:
        return None
    if quantity_of is not None:
        complete = all(column.name in row.cells for column in table.columns)
        return quantity_of(row) if complete else None
    if isinstance(table.value, Mapping):
        return table.value.get(row.cells.get("parameter", ""))
    return table.value
