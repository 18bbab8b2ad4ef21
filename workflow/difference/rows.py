"""Which rows differ between two files of one table, however each was saved."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from ...data.cells import Sheet, read_sheet
from ...data.columns import Columns
from ...data.figures import year_in
from ...data.margins import is_note
from ...data.schema import Column, Quantity, Table

_LAST = ("value", "unit", "source")
_Key = tuple[tuple[str, str], ...]


def row_differences(first: Path, second: Path) -> list[str]:
    try:
        sheets = [read_sheet(path, _LAST, ["value"]) for path in (first, second)]
    except (OSError, ValueError):
        return ["differs"]
    names = list(dict.fromkeys(name for sheet in sheets for name in _headings(sheet)))
    columns = tuple(Column(name, optional=True) for name in names)
    a, b = (_figures(Table(first.stem, columns, Quantity("1")), sheet) for sheet in sheets)
    return [
        *(f"{_named(key)}: {a[key]} -> {b[key]}" for key in a if b.get(key, a[key]) != a[key]),
        *(f"only in A: {_named(key)}: {a[key]}" for key in a if key not in b),
        *(f"only in B: {_named(key)}: {b[key]}" for key in b if key not in a),
    ] or ["has the same figures; only its sources, notes, order or form differ"]


def _headings(sheet: Sheet) -> Iterator[str]:
    for name in sheet.header:
        if name and name not in _LAST and not is_note(name):
            yield "year" if year_in(name) else name


def _figures(table: Table, sheet: Sheet) -> dict[_Key, str]:
    """Each figure with its unit, by the row's other cells."""
    columns = Columns(table, sheet)

    def plain(cell: str) -> str:
        with suppress(ValueError):
            return f"{columns.notation.number(cell):.15g}"
        return str(cell)

    figures = {}
    for text in (record.text for record in columns.records()):
        key = tuple((c.name, plain(text[c.name])) for c in table.columns if text.get(c.name))
        value, unit = text.get("value", ""), text.get("unit", "")
        is_bare = unit == "1" or (unit == "%" and value.endswith("%"))
        figures[key] = plain(value) if is_bare else f"{plain(value)} {unit}".strip()
    return figures


def _named(key: _Key) -> str:
    return ", ".join(cell for _, cell in key)
