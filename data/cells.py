"""From a file to the cells below its header."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from . import limits
from .decoding import decode
from .delimited import split_text
from .figures import Notation, is_number, parse_number, parse_year, year_in
from .margins import body, is_note, refuse_rows_above
from .pages import Page

__all__ = ["Sheet", "decode", "parse_number", "parse_year", "read_pages", "read_sheet"]

_ZIP, _OLD_WORKBOOK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SPLIT_NUMBER = re.compile(r"(^|,)[+-]?\d{1,3},\d+(\.\d+)?%?(,|$)")


@dataclass(frozen=True)
class Sheet:
    """The cells of a file below its header, by row number as a spreadsheet shows it."""

    header: list[str]
    rows: Mapping[int, list[str]]
    delimiter: str
    """Blank in a workbook."""

    def column(self, position: int) -> list[str]:
        """The cells that are not blank."""
        return [row[position] for row in self.rows.values() if any(row[position : position + 1])]

    def notation(self, headings: Collection[str]) -> Notation:
        """How the columns of figures, which have these headings, write them."""
        positions = (n for n, heading in enumerate(self.header) if heading in headings)
        return Notation.of((cell for n in positions for cell in self.column(n)), self.delimiter)

    def shift(self, number: int) -> str | None:
        """The sign, if there is one, that a stray delimiter has pushed a row's cells along."""
        cells, width = self.rows[number], len(self.header)
        is_long = len(cells) > width and (len(cells) > self._shortest or len(self.rows) == 1)
        if any(cells[width:]) or (is_long and self._may_split_a_number(cells)):
            return "has more cells than the header. Quote text or a figure that has a comma."
        for n in self._notes_after_figures:
            pair = cells[n - 1 : n + 1]
            if len(pair) == 2 and all(map(is_number, pair)) and self._may_split_a_number(cells):
                return (
                    f"has the number {cells[n]} as a note, as if a comma had split a figure. "
                    "Quote a figure that has a comma, or put the note in words."
                )
        return None

    def _may_split_a_number(self, cells: list[str]) -> bool:
        return self.delimiter == "," and bool(_SPLIT_NUMBER.search(",".join(cells)))

    @cached_property
    def _shortest(self) -> int:
        return min(map(len, self.rows.values()))

    @cached_property
    def _notes_after_figures(self) -> list[int]:
        unread = [not name or is_note(name) for name in self.header]
        after = (n for n in range(1, len(unread)) if unread[n] and not unread[n - 1])
        return [n for n in after if self.header[n - 1] not in ("year", "unit", "source")]


def read_pages(path: Path, expected: Collection[str]) -> list[Page]:
    """A workbook's sheets, or a text split so as to give the most `expected` headings."""
    content = limits.content_of(path, limits.TABLE_BYTES)
    if content.startswith(_OLD_WORKBOOK):
        raise ValueError(
            "is an .xls workbook, or has a password. Save it as .xlsx without one, or as CSV."
        )
    if content.startswith(_ZIP) or path.suffix.lower() in (".xlsx", ".xlsm"):
        from .workbooks import read_workbook

        return read_workbook(content)
    return [split_text(decode(content), lambda cells: len(_found(cells, expected)))]


def read_sheet(path: Path, expected: Collection[str], optional: Collection[str] = ()) -> Sheet:
    """The table below the row that has the most `expected` headings, of which some are `optional`.

    Raises OSError, or ValueError with a message for the user.
    """
    required = set(expected) - set(optional)
    enough = max(len(required) - 1, min(len(required), 3))
    headed = [_Headed.of(page, expected) for page in read_pages(path, expected)]
    tables = [each for each in headed if each.found >= enough and each.has_rows]
    if len(tables) > 1:
        first, second = (each.page.name for each in tables[:2])
        raise ValueError(
            f'the sheets "{first}" and "{second}" both hold this table. Hide or delete one.'
        )
    best = max(tables or headed, key=lambda each: each.found, default=None)
    if best is None or not best.found:
        raise ValueError(_why_no_header(headed, expected))
    lines, position = best.lines, best.position
    header = _headings(lines[position], expected)
    if not best.page.delimiter:  # nothing shifts in a workbook, so a cell further right is a note
        header += [""] * (max(map(len, lines)) - len(header))
    refuse_rows_above(header, lines[:position], required)
    return Sheet(header, body(header, lines, position, len(required)), best.page.delimiter)


@dataclass(frozen=True)
class _Headed:
    """A page, and the position of the row that is most like the header."""

    page: Page
    lines: list[list[str]]
    position: int
    found: int

    @classmethod
    def of(cls, page: Page, expected: Collection[str]) -> "_Headed":
        lines = page.filled() or [[]]
        found = [len(_found(cells, expected)) for cells in lines[: limits.HEADER_ROW]]
        return cls(page, lines, found.index(max(found)), max(found))

    @property
    def has_rows(self) -> bool:
        return any(map(any, self.lines[self.position + 1 :]))


def _why_no_header(headed: list[_Headed], expected: Collection[str]) -> str:
    tops = (cells[0] for each in headed for cells in each.lines[: limits.HEADER_ROW] if cells)
    if any(len(_found(re.split("[,;\t]", cell), expected)) > 1 for cell in tops):
        return "has its whole header in one cell. Split the rows with Data > Text to Columns."
    is_long = any(len(each.lines) > limits.HEADER_ROW for each in headed)
    among = f" in its first {limits.HEADER_ROW} rows" if is_long else ""
    return f"found no header row{among}. Expected the columns {', '.join(expected)}."


def _found(cells: Iterable[str], expected: Collection[str]) -> set[str]:
    """Years as headings stand for the columns `year` and `value`."""
    headings = _headings(cells, expected)
    found = set(headings).intersection(expected)
    if len(found) > 1 and "value" in expected and any(map(year_in, headings)):
        return found | {"year", "value"}.intersection(expected)
    return found


def _headings(cells: Iterable[str], expected: Collection[str]) -> list[str]:
    headings = []
    for cell in cells:
        heading = " ".join(unicodedata.normalize("NFKC", cell).casefold().split())
        joined = heading.replace(" ", "_").replace("-", "_")
        headings.append(joined if joined in expected else heading)
    return headings
