"""From the text of a record to a row's cells, each checked against the table's declaration."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any

from .columns import Record
from .errors import unknown
from .figures import Notation, Unreadable, narrow, parse_year
from .rows import Row
from .schema import Column, Quantity, Table
from .units import beside_percent_sign, conversion_factor

Known = Mapping[str, Collection[str] | None]
QuantityOf = Callable[[Row], Quantity | None]
"""Gives a row's unit and range where they depend on another table; None if that cannot be told."""

_Faults = list[tuple[str | None, str]]
_EXCEL_ERRORS = {"#N/A", "#REF!", "#NAME?", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!"}
_BLANK = {"text": "", "year": 0, "number": math.nan}
_UNIT, _SOURCE, _VALUE = Column("unit"), Column("source"), Column("value", "number")


@dataclass(frozen=True)
class Parser:
    """Of one file."""

    table: Table
    label: str
    notation: Notation
    known: Known
    quantity_of: QuantityOf | None

    def row(self, record: Record) -> tuple[Row, _Faults]:
        """With its faults, by column. It has no `value` if the unit of that cannot be told."""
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
    """Raises ValueError if a spreadsheet, or saving in too small a code page, has spoilt it."""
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
    """The unit and range of a row's value; None if a cell that they depend on is faulty."""
    if "unit" not in row.cells:
        return None
    if quantity_of is not None:
        complete = all(column.name in row.cells for column in table.columns)
        return quantity_of(row) if complete else None
    if isinstance(table.value, Mapping):
        return table.value.get(row.cells.get("parameter", ""))
    return table.value
