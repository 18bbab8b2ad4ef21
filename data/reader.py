"""The one table reader. It collects every problem, and reports them together."""

import math
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .cells import Sheet, parse_number, parse_year, read_sheet
from .errors import InputError, unknown
from .folders import Folders, row_changes, search_path, table_files, unreadable_files
from .overrides import RowChange
from .schema import Column, Quantity, Table
from .units import beside_percent_sign, conversion_factor

_BLANK = {"text": "", "year": 0, "number": math.nan}


@dataclass(frozen=True)
class Row:
    """A valid row. `row["value"]` is in the declared unit; `row["unit"]` is as written."""

    file: str
    number: int
    cells: Mapping[str, Any]
    overridden_by: str = ""

    def __getitem__(self, column: str) -> Any:
        return self.cells[column]

    @property
    def place(self) -> str:
        note = f", as changed by {self.overridden_by}" if self.overridden_by else ""
        return f"{self.file}, row {self.number}{note}"


def place_of(rows: Sequence[Row]) -> str:
    """Where some rows of one table are; blank if there are none."""
    if len(rows) < 2:
        return rows[0].place if rows else ""
    numbers = sorted(row.number for row in rows)
    if numbers[-1] - numbers[0] == len(numbers) - 1:
        return f"{rows[0].file}, rows {numbers[0]} to {numbers[-1]}"
    return f"{rows[0].file}, rows {', '.join(map(str, numbers))}"


QuantityOf = Callable[[Row], Quantity | None]
"""Gives a row's unit and range where they depend on another table; None if that cannot be told."""


class Reader:
    """Reads one module's tables. Call `finish` before using what was read.

    A faulty row is reported and left out. Checks across rows (sums, completeness) belong after a
    `finish`, or they would report the gaps that this leaves.
    """

    def __init__(self, folders: Folders) -> None:
        self._folders = search_path(folders)
        if not self._folders:
            raise InputError("No folder of tables was given.")
        self._files = {path.name: path for path in table_files(self._folders)}
        self._changes = row_changes(folders)
        self._names: dict[tuple[str, str], set[str] | None] = {}
        self._read: set[str] = set()
        self._problems: list[str] = []
        self._unexplained: list[str] = []
        self._unmatched: list[str] = []

    def read(
        self,
        table: Table,
        known: Mapping[str, Collection[str] | None] | None = None,
        quantity_of: QuantityOf | None = None,
    ) -> tuple[Row, ...]:
        """The valid rows of a table. `known` gives the names that some columns may hold."""
        self._read.add(table.file_name)
        problems_before = len(self._problems)
        rows = self._rows(table, known, quantity_of)
        for change in (change for change in self._changes if change.table == table.name):
            if len(self._problems) == problems_before:  # else its row may be the faulty one
                misses = change.misses(table, [row.cells for row in rows])
                self._unmatched += [f"{change.place}: {miss}" for miss in misses]
            if table.value is not None:
                rows = tuple(self._changed(table, row, change, quantity_of) for row in rows)
        return rows

    def _changed(
        self, table: Table, row: Row, change: RowChange, quantity_of: QuantityOf | None
    ) -> Row:
        if not change.matches(row.cells):
            return row
        cells = {**row.cells, "unit": row["unit"] if change.value is None else change.unit}
        changed = Row(row.file, row.number, cells, change.place)
        try:
            if (quantity := _quantity(table, changed, quantity_of)) is None:
                raise ValueError(f'"{cells["unit"]}" is not a unit of this figure.')
            cells["value"] = change.changed(row["value"], quantity)
        except ValueError as error:
            self.reject(changed, None, str(error))
            return row
        return changed

    def _rows(
        self,
        table: Table,
        known: Mapping[str, Collection[str] | None] | None,
        quantity_of: QuantityOf | None,
    ) -> tuple[Row, ...]:
        sheet = self._open(table)
        if sheet is None:
            return ()
        known = dict(known or {})
        if isinstance(table.value, Mapping):
            known["parameter"] = table.value
        rows: dict[tuple[object, ...], Row] = {}
        label = self._label(table.file_name)
        for number in sheet.rows:
            row = self._parse(table, sheet, label, number, known, quantity_of)
            if row is None:
                continue
            first = rows.setdefault(tuple(row[name] for name in table.key_columns), row)
            if first is not row:
                key = ", ".join(table.key_columns)
                self.reject(row, None, f"repeats the {key} of row {first.number}. Keep one.")
        return tuple(rows.values())

    def names(self, table: Table, column: str) -> set[str] | None:
        """Every name in a column of a table that was read, faulty rows included.

        None if the table could not be read. As `known`, either keeps one fault from being reported
        again by every row that refers to it. An optional table or column left out has no names.
        """
        return self._names.get((table.name, column))

    def reject(self, row: Row, column: str | None, message: str) -> None:
        """Record a problem with a row."""
        where = row.place if column is None else f'{row.place}, column "{column}"'
        self._problems.append(f"{where}: {message}")

    def reject_table(self, table: Table, message: str) -> None:
        """Record a problem with a table as a whole."""
        self._problems.append(f"{self._label(table.file_name)}: {message}")

    def require_rows(self, table: Table, column: str, names: Iterable[str]) -> None:
        """Record each of `names` that no row has in a column. A faulty row counts as one."""
        given = self.names(table, column)
        for name in () if given is None else sorted(set(names) - given):
            self.reject_table(table, f'has no row for "{name}".')

    def reject_unread_files(self) -> None:
        """Refuse files that no table claimed: a misspelt name must not leave a default in force."""
        for name in sorted(set(self._files) - self._read):
            self._problems.append(f"{self._label(name)}: {unknown('table', name, self._read)}")
        tables = [name.removesuffix(".csv") for name in self._read]
        for change in (change for change in self._changes if change.table not in tables):
            self._unmatched.append(f"{change.place}: {unknown('table', change.table, tables)}")
        for path in unreadable_files(self._folders, self._read):
            self._problems.append(
                f'{_label_of(path)}: is not read. Save it as CSV, under a name that ends in ".csv" '
                "in lower case, or move it out of the folder."
            )

    def finish(self) -> None:
        """Raise InputError with every problem so far, if there is any."""
        if problems := self._problems + self._unmatched or self._unexplained:
            raise InputError(problems)

    def _label(self, file_name: str) -> str:
        return _label_of(self._files.get(file_name, self._folders[0] / file_name))

    def _open(self, table: Table) -> Sheet | None:
        path = self._files.get(table.file_name)
        if path is None:
            if table.optional:
                self._keep_names(table, Sheet([], {}, ","))
            else:
                self.reject_table(table, f"no such file in {self._folders[0]}.")
            return None
        figures = ["unit", "source"] if table.value is None else ["value", "unit", "source"]
        expected = [column.name for column in table.columns] + figures
        try:
            sheet = read_sheet(path, expected)
        except (OSError, ValueError) as error:
            self.reject_table(table, str(error))
            return None
        faults = _header_faults(table, sheet, expected)
        if not sheet.rows and not table.optional:
            faults.append("has no rows.")
        for fault in faults:
            self.reject_table(table, fault)
        if faults:
            return None
        self._keep_names(table, sheet)
        return sheet

    def _keep_names(self, table: Table, sheet: Sheet) -> None:
        self._names.update({(table.name, column.name): set() for column in table.columns})
        for position, name in enumerate(sheet.header):
            cells = (row[position] for row in sheet.rows.values() if position < len(row))
            self._names[table.name, name] = set(cells) - {""}

    def _parse(
        self,
        table: Table,
        sheet: Sheet,
        label: str,
        number: int,
        known: Mapping[str, Collection[str] | None],
        quantity_of: QuantityOf | None,
    ) -> Row | None:
        text = dict(zip(sheet.header, sheet.rows[number], strict=False))
        cells: dict[str, Any] = {}
        row = Row(label, number, cells)
        problems_before = len(self._problems)
        if any(sheet.rows[number][len(sheet.header) :]):
            self.reject(row, None, "has more cells than the header. Quote text that has a comma.")
            return None
        for column in (*table.columns, Column("unit"), Column("source")):
            try:
                cell = text.get(column.name, "")
                cells[column.name] = _parse_cell(column, cell, known.get(column.name), sheet)
            except ValueError as error:
                self.reject(row, column.name, str(error))
        if table.value is not None:
            quantity = _quantity(table, row, quantity_of)
            cells["value"] = self._parse_value(row, text.get("value", ""), quantity, sheet)
            if cells["value"] is None:
                return None
        return row if len(self._problems) == problems_before else None

    def _parse_value(
        self, row: Row, cell: str, quantity: Quantity | None, sheet: Sheet
    ) -> float | None:
        try:
            value: float = _parse_cell(Column("value", "number"), cell, None, sheet)
        except ValueError as error:
            self.reject(row, "value", str(error))
            return None
        if quantity is None:
            # Another problem should explain this. If none does, the row must not just vanish.
            self._unexplained.append(f"{row.place}: cannot tell which unit this figure needs.")
            return None
        try:
            unit = beside_percent_sign(row["unit"]) if cell.endswith("%") else row["unit"]
            value *= conversion_factor(unit, quantity.unit)
        except ValueError as error:
            self.reject(row, "unit", str(error))
            return None
        if not math.isfinite(value):
            self.reject(row, "value", f'"{cell}" is too large.')
        elif fault := quantity.fault(value):
            self.reject(row, "value", fault)
        return value


def _label_of(path: Path) -> str:
    return Path(path.parent.resolve().name, path.name).as_posix()


def _header_faults(table: Table, sheet: Sheet, expected: list[str]) -> list[str]:
    counts = Counter(sheet.header)
    optional = {column.name for column in table.columns if column.optional}
    extra = [name for name in counts if name and name not in expected]
    faults = [f'has the column "{name}" twice.' for name in expected if counts[name] > 1]
    for name in expected:
        if counts[name]:
            continue
        if name not in optional:
            faults.append(f'has no column "{name}".')
        elif extra:  # perhaps that column misspelt, whose cells would be silently dropped
            faults.append(
                f'has no column "{name}" but an unknown one, "{extra[0]}". '
                f'Rename it, or add an empty "{name}".'
            )
    return faults


def _quantity(table: Table, row: Row, quantity_of: QuantityOf | None) -> Quantity | None:
    """The unit and range of a row's value; None if a cell that they depend on is faulty."""
    if "unit" not in row.cells:
        return None
    if quantity_of is not None:
        complete = all(column.name in row.cells for column in table.columns)
        return quantity_of(row) if complete else None
    if isinstance(table.value, Mapping):
        return table.value.get(row.cells.get("parameter", ""))
    return table.value


def _parse_cell(column: Column, cell: str, known: Collection[str] | None, sheet: Sheet) -> Any:
    if not cell:
        if column.optional:
            return _BLANK[column.kind]
        raise ValueError("is blank.")
    if column.kind == "year":
        return parse_year(cell)
    if column.kind == "number":
        number = parse_number(cell, sheet.delimiter)
        if fault := column.range.fault(number):
            raise ValueError(fault)
        return number
    allowed = column.choices or known
    if allowed is not None and cell not in allowed:
        raise ValueError(unknown(column.name, cell, allowed))
    return cell
