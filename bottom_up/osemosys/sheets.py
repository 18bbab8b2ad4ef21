"""Splits otoole's files into rows, and collects what is wrong with them."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from ...data.cells import Sheet, read_pages, read_sheet
from ...data.errors import InputError, unknown
from ...data.margins import is_note
from ...data.reader import Row, place_of

_MOST_ROWS_NAMED = 8


class Problems:
    """One misspelt name can spoil hundreds of rows: rows with the same fault are told together."""

    def __init__(self) -> None:
        self._rows: dict[tuple[str, str, str], list[int]] = {}

    def add(self, file: str, message: str, row: int | None = None, column: str = "") -> None:
        self._rows.setdefault((file, column, message), []).extend([row] if row else [])

    def concern(self, *files: str) -> bool:
        return any(file in files for file, _, _ in self._rows)

    def finish(self) -> None:
        if self._rows:
            raise InputError(_wording(*key, rows) for key, rows in self._rows.items())


def _wording(file: str, column: str, message: str, numbers: list[int]) -> str:
    is_run = bool(numbers) and numbers[-1] - numbers[0] == len(numbers) - 1
    named = numbers if is_run else numbers[:_MOST_ROWS_NAMED]
    place = place_of([Row(file, number, {}) for number in named]) or file
    more = f" and {len(numbers) - len(named)} more" if len(named) < len(numbers) else ""
    return f'{place}{more}, column "{column}": {message}' if column else f"{place}{more}: {message}"


def label(path: Path) -> str:
    return Path(path.absolute().parent.resolve().name, path.name).as_posix()


def has_rows(path: Path) -> bool:
    """Whether a file holds more than a header. One that cannot be read may."""
    try:
        pages = read_pages(path, ())
    except (OSError, ValueError):
        return True
    return any(sum(any(c.strip(";") for c in line) for line in page.lines) > 1 for page in pages)


def read_columns(
    path: Path, columns: Sequence[str], problems: Problems, *, others_allowed: bool = False
) -> Sheet:
    """A file's rows, with just these columns in this order. It has none if it cannot be read."""
    wanted, file = [column.casefold() for column in columns], label(path)
    try:
        sheet, faults = read_sheet(path, wanted), []
    except (OSError, ValueError) as error:
        sheet, faults = Sheet([], {}, ","), [str(error)]
    if sheet.rows or (sheet.header and wanted[-1] not in sheet.header):
        faults += _header_faults(sheet, wanted, others_allowed)
    for fault in faults:
        problems.add(file, fault)
    if faults or not sheet.rows:
        return Sheet(wanted, {}, sheet.delimiter)
    positions, rows = [sheet.header.index(name) for name in wanted], {}
    for number, cells in sheet.rows.items():
        if shift := sheet.shift(number):
            problems.add(file, shift, number)
        else:
            rows[number] = [cells[n] if n < len(cells) else "" for n in positions]
    return Sheet(wanted, rows, sheet.delimiter)


def _header_faults(sheet: Sheet, wanted: Sequence[str], others_allowed: bool) -> list[str]:
    counts, columns = Counter(sheet.header), [name.upper() for name in wanted]
    faults = [f'has no column "{name.upper()}".' for name in wanted if not counts[name]]
    faults += [f'has the column "{name.upper()}" twice.' for name in wanted if counts[name] > 1]
    for n, name in enumerate(() if others_allowed else sheet.header):
        if name not in wanted and not is_note(name) and sheet.column(n):
            named = unknown("column", name.upper(), columns)
            faults.append(named if name else f"column {n + 1} has cells but no heading.")
    return faults
