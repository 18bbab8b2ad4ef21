"""The input-output table of China's National Bureau of Statistics, as a workbook or as CSV.

Rows and columns are found by the bureau's codes, so titles, labels and subtotals do not matter.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ....data.arrays import Floats
from ....data.errors import InputError
from ....data.reader.numbers import Notation
from ....data.reader.sheets import Page, read_pages

Grid = list[list[str]]

_BILLIONS = 1e-5
"""The bureau's unit is 10,000 yuan."""
_VALUE_ADDED = ("VA001", "VA002", "VA003", "VA004")
_FINAL_USES = ("FU101", "FU102", "FU103", "FU201", "FU202", "EX", "IM", "GO")
_END_OF_COLUMNS, _END_OF_ROWS, _ERROR = "TIU", "TII", "ERR"
_MOST_FAULTS = 10


@dataclass(frozen=True)
class InputOutput:
    """An input-output table by product, in billion CNY. `intermediate` is (product, user)."""

    codes: Sequence[str]
    intermediate: Floats
    wages: Floats
    net_taxes: Floats
    depreciation: Floats
    surplus: Floats
    households: Floats
    government: Floats
    investment: Floats
    inventories: Floats
    """The change in inventories, plus the table's error column if it has one."""
    exports: Floats
    imports: Floats
    output: Floats

    @property
    def value_added(self) -> Floats:
        return self.wages + self.net_taxes + self.depreciation + self.surplus


def read_input_output(path: Path) -> InputOutput:
    """Read the bureau's table from a workbook or a CSV file. Raise InputError if it is faulty."""
    try:
        return _extract(_read_page(path))
    except InputError as error:
        shown = error.problems[:_MOST_FAULTS]
        more = [f"and {n} more like these."] if (n := len(error.problems) - len(shown)) else []
        raise InputError(f"{path.name}: {problem}" for problem in (*shown, *more)) from None


def _read_page(path: Path) -> Page:
    try:
        pages = read_pages(path, (_END_OF_COLUMNS.casefold(),))
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read as an .xlsx workbook or a .csv file: {error}") from None
    for page in pages:
        if _find(page.lines, _END_OF_COLUMNS) and _find(page.lines, _END_OF_ROWS):
            return page
    raise InputError(
        "is not an input-output table of the National Bureau of Statistics: "
        f'it has no column coded "{_END_OF_COLUMNS}" with a row coded "{_END_OF_ROWS}".'
    )


def _find(grid: Grid, code: str) -> tuple[int, int] | None:
    """Return the row and the column of the first cell that holds a code."""
    cells = ((n, m, cell) for n, row in enumerate(grid) for m, cell in enumerate(row))
    return next(((n, m) for n, m, cell in cells if cell.upper() == code), None)


def _extract(page: Page) -> InputOutput:
    grid = page.lines
    places = {code: _find(grid, code) for code in (*_VALUE_ADDED, *_FINAL_USES, _ERROR)}
    found = {code: place for code, place in places.items() if place}
    if missing := [code for code in (*_VALUE_ADDED, *_FINAL_USES) if code not in found]:
        hint = " Use the table whose flows include imports." if "IM" in missing else ""
        raise InputError(f"has no row or column coded {', '.join(missing)}.{hint}")
    rows, columns = _products(grid)
    uses = [code for code in (*_FINAL_USES, _ERROR) if code in found]
    across = [*columns, *(found[code][1] for code in uses)]
    cells = (_cell(grid, row, column) for row in rows for column in across)
    notation = Notation.of(cells, page.delimiter)
    body = _numbers(grid, rows, across, notation)
    use = dict(zip(uses, body[:, len(rows) :].T, strict=True))
    wages, taxes, depreciation, surplus = _numbers(
        grid, [found[code][0] for code in _VALUE_ADDED], columns, notation
    )
    code_column = (_find(grid, _END_OF_ROWS) or (0, 0))[1]
    return InputOutput(
        codes=["".join(grid[row][code_column : code_column + 1]) for row in rows],
        intermediate=body[:, : len(rows)],
        wages=wages,
        net_taxes=taxes,
        depreciation=depreciation,
        surplus=surplus,
        households=use["FU101"] + use["FU102"],
        government=use["FU103"],
        investment=use["FU201"],
        inventories=use["FU202"] + use.get(_ERROR, 0),
        exports=use["EX"],
        imports=use["IM"],
        output=use["GO"],
    )


def _products(grid: Grid) -> tuple[list[int], list[int]]:
    """Return the products' rows, down to the intermediate total, and as many columns.

    Blank rows and columns are passed over.
    """
    column_total, row_total = _find(grid, _END_OF_COLUMNS), _find(grid, _END_OF_ROWS)
    assert column_total and row_total
    (header, last_column), (last_row, code_column) = column_total, row_total
    rows = [row for row in range(header + 1, last_row) if any(grid[row])]
    filled = {column for row in grid for column, cell in enumerate(row) if cell}
    columns = [column for column in range(code_column + 1, last_column) if column in filled]
    if not 0 < len(rows) <= len(columns):
        raise InputError(
            "does not have one row and one column for each product. "
            "Use the table whose flows include imports."
        )
    return rows, columns[-len(rows) :]


def _cell(grid: Grid, row: int, column: int) -> str:
    return grid[row][column] if column < len(grid[row]) else ""


def _numbers(grid: Grid, rows: Sequence[int], columns: Sequence[int], notation: Notation) -> Floats:
    values, faults = np.zeros((len(rows), len(columns))), []
    for (down, across), _ in np.ndenumerate(values):
        row, column = rows[down], columns[across]
        try:
            values[down, across] = notation.number(_cell(grid, row, column) or "0")
        except ValueError as error:
            faults.append(f"row {row + 1}, column {column + 1}: {error}")
    if faults:
        raise InputError(faults)
    return values * _BILLIONS
