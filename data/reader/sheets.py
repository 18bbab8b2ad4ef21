"""From a file to the cells below its header.

A CSV file is split at its own delimiter. The table is then told from its titles, footnotes and
notes, and nothing that could be a row is passed over.
"""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, zip_longest
from pathlib import Path

from . import files
from .files import beyond
from .numbers import Notation, Stored, is_number, narrow, year_in

_INVISIBLE = "\ufeff\u200b\u200e\u200f\u202a\u202c\u202d\u2060\xad\x1a"
_ZIP, _OLD_WORKBOOK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SPLIT_NUMBER = re.compile(r"(^|,)[+-]?\d{1,3},\d+(\.\d+)?%?(,|$)")
_DELIMITERS = ",;\t\N{FULLWIDTH COMMA}\N{FULLWIDTH SEMICOLON}"
_NOTE = re.compile(r"(?<![a-z])((foot)?note|comment|remark)s?(?![a-z])|备注|说明|注释|^注$")
_LABELLED = re.compile(
    r"((foot)?notes?|(data )?sources?|units?|remarks?|注释?|备注|说明|单位|(资料|数据)?来源)"
    r" ?\d* ?:",
    re.IGNORECASE,
)
_MARKED = re.compile(r"[*†‡※①-⑨]|#(?![A-Z/]{3})|[(\[]?\w[)\]] ?\S")
_SENTENCE = re.compile(r"\S \S+ \S|[\u4e00-\u9fff]{6}|\w ?:|^\d\d?[.、] ?[^\d\s]|^Notes?$")
_UNIT_HEADING = re.compile(r"unit|(计量)?单位", re.IGNORECASE)
_PASTED_DELIMITER = re.compile(r"[,;\t](?! )")


@dataclass(frozen=True)
class Page:
    """The cells of a text file or of one sheet of a workbook, before a header is looked for."""

    lines: list[list[str]]
    delimiter: str = ""
    """Blank in a workbook."""
    name: str = ""
    merged: Sequence[tuple[range, range]] = ()
    """The rows and the columns of each merged cell."""

    def filled(self) -> list[list[str]]:
        """Return the lines with a merged cell in each of its rows, and a figure in each column."""
        if not self.merged:
            return self.lines
        lines, count = [list(line) for line in self.lines], 0
        for rows, columns in self.merged:
            top = self.lines[rows[0]] if rows[0] < len(lines) else []
            if columns[0] < len(top) and (cell := top[columns[0]]):
                span = columns[: files.MOST_COLUMNS if isinstance(cell, Stored) else 1]
                for line in lines[rows.start : rows.stop]:
                    if (count := count + span.stop) > files.MOST_CELLS:
                        raise beyond(files.MOST_CELLS, "cells")
                    line += [""] * (span.stop - len(line))
                    line[span.start : span.stop] = [cell] * len(span)
        return lines


def visible(text: str) -> str:
    """Return text without the invisible characters that pasting from a web page leaves."""
    for character in _INVISIBLE:
        text = text.replace(character, "")
    return text.replace("\N{NO-BREAK SPACE}", " ")


def check_line(cells: list[str], number: int) -> None:
    """Raise TooLargeError if row `number` is beyond a limit."""
    if number > files.MOST_ROWS:
        raise beyond(files.MOST_ROWS, "rows")
    if any(cells[files.MOST_COLUMNS :]):
        raise beyond(files.MOST_COLUMNS, "columns", f"row {number}")
    if cells and max(map(len, cells)) > files.MOST_CHARACTERS:
        raise beyond(files.MOST_CHARACTERS, "characters in a cell", f"row {number}")


@dataclass(frozen=True)
class Sheet:
    """The cells of a file below its header, by row number as a spreadsheet shows it."""

    header: list[str]
    rows: Mapping[int, list[str]]
    delimiter: str
    """Blank in a workbook."""

    def column(self, position: int) -> list[str]:
        """Return the cells of a column that are not blank."""
        return [row[position] for row in self.rows.values() if any(row[position : position + 1])]

    def notation(self, headings: Collection[str]) -> Notation:
        """Return how the columns with these headings write their numbers."""
        positions = (n for n, heading in enumerate(self.header) if heading in headings)
        return Notation.of((cell for n in positions for cell in self.column(n)), self.delimiter)

    def shift(self, number: int) -> str | None:
        """Return a message if a stray delimiter seems to have pushed a row's cells along."""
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
    """Return a workbook's sheets, or a text file split to give the most `expected` headings."""
    content = files.content_of(path, files.MOST_BYTES)
    if content.startswith(_OLD_WORKBOOK):
        raise ValueError(
            "is an .xls workbook, or has a password. Save it as .xlsx without one, or as CSV."
        )
    if content.startswith(_ZIP) or path.suffix.lower() in (".xlsx", ".xlsm"):
        from .workbooks import read_workbook  # openpyxl is slow to import

        return read_workbook(content)
    return [_split_text(files.decode(content), lambda cells: len(_found(cells, expected)))]


def read_sheet(path: Path, expected: Collection[str], optional: Collection[str] = ()) -> Sheet:
    """Return the table below the row that has the most `expected` headings.

    Some of the headings are `optional`. Raises OSError, or ValueError with a message for the user.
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
    _refuse_rows_above(header, lines[:position], required)
    return Sheet(header, _body(header, lines, position, len(required)), best.page.delimiter)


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
        found = [len(_found(cells, expected)) for cells in lines[: files.LAST_HEADER_ROW]]
        return cls(page, lines, found.index(max(found)), max(found))

    @property
    def has_rows(self) -> bool:
        return any(map(any, self.lines[self.position + 1 :]))


def _why_no_header(headed: list[_Headed], expected: Collection[str]) -> str:
    tops = (cells[0] for each in headed for cells in each.lines[: files.LAST_HEADER_ROW] if cells)
    if any(len(_found(re.split("[,;\t]", cell), expected)) > 1 for cell in tops):
        return "has its whole header in one cell. Split the rows with Data > Text to Columns."
    is_long = any(len(each.lines) > files.LAST_HEADER_ROW for each in headed)
    among = f" in its first {files.LAST_HEADER_ROW} rows" if is_long else ""
    return f"found no header row{among}. Expected the columns {', '.join(expected)}."


def _found(cells: Iterable[str], expected: Collection[str]) -> set[str]:
    """Return the expected headings among the cells. Years stand for `year` and `value`."""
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


def _split_text(text: str, merit: Callable[[list[str]], int]) -> Page:
    """Split text at the delimiter that gives a row near the top the most `merit` as a header."""
    if max(text.count("\n"), text.count("\r") - text.count("\r\r\n")) > files.MOST_ROWS:
        raise beyond(files.MOST_ROWS, "rows")
    text = visible(text).replace("\r\r\n", "\r\n")
    top = list(islice(io.StringIO(text, newline=""), files.LAST_HEADER_ROW))
    delimiter = max(_DELIMITERS, key=lambda mark: _best_merit(top, mark, merit))
    return Page(_split(text, delimiter), delimiter)


def _best_merit(top: list[str], delimiter: str, merit: Callable[[list[str]], int]) -> int:
    best = 0
    for line in (line for line in top if delimiter in line or delimiter == ","):
        with suppress(csv.Error):
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
            best = max(best, merit(cells[: files.MOST_COLUMNS]))
    return best


def _split(text: str, delimiter: str) -> list[list[str]]:
    lines: list[list[str]] = []
    stream = io.StringIO(text, newline="")
    try:
        for raw in csv.reader(stream, delimiter=delimiter, skipinitialspace=True, strict=True):
            cells = list(map(str.strip, raw))
            check_line(cells, len(lines) + 1)
            if _runs_on(raw, delimiter):
                raise csv.Error("one of its cells runs on over the next row")
            lines.append(cells[: files.MOST_COLUMNS])
    except csv.Error as error:
        row = f"row {len(lines) + 1}"
        if "field limit" in str(error):
            long = beyond(files.MOST_CHARACTERS, "characters in a cell", row)
            raise ValueError(f"{long} Check its quotes.") from None
        raise ValueError(f"{row} is not CSV ({error}). Check its quotes.") from None
    return lines


def _runs_on(cells: list[str], delimiter: str) -> bool:
    """Return whether two stray quotes, such as ditto marks, have made one cell of several rows."""
    if "\n" not in (whole := "".join(cells)) and "\r" not in whole:
        return False
    later_lines = (line.split(delimiter) for cell in cells for line in cell.splitlines()[1:])
    return any(len(parts) >= max(len(cells), 3) and parts[1][:1] != " " for parts in later_lines)


def is_note(heading: str) -> bool:
    """Return whether a heading is that of a column of notes."""
    return bool(_NOTE.search(heading))


def _refuse_rows_above(
    header: list[str], titles: list[list[str]], required: Collection[str]
) -> None:
    """Refuse figures above the header: sorting leaves them there, to pass for a title."""
    figures = [name for name in header if name == "value" or year_in(name)]
    for number, cells in enumerate(titles, 1):
        text = dict(zip(header, cells, strict=False))
        has_figure = any(is_number(text.get(name, "")) for name in figures)
        if "unit" in header:
            has_unit = bool(text.get("unit")) and not _UNIT_HEADING.fullmatch(text["unit"])
            is_row = has_unit and (has_figure or not figures)
        else:
            is_row = has_figure or (all(map(text.get, required)) and any(map(is_number, cells)))
        if is_row:
            raise ValueError(f"row {number} is above the header. Move the header to the top.")


def _body(
    header: list[str], lines: list[list[str]], position: int, required: int
) -> dict[int, list[str]]:
    """Return the rows below `position`, without blank rows, notes and repeats of the header."""
    folded = list(map(str.casefold, lines[position]))
    rows = {
        number: cells
        for number, cells in enumerate(lines[position + 1 :], position + 2)
        if any(cells)
        and list(map(str.casefold, cells)) != folded
        and not _is_footnote(header, cells, required)
    }
    if _is_translation(header, rows.get(position + 2, [])):
        del rows[position + 2]
    closing = []
    for number in reversed(rows):
        if required < 2 or not _is_sentence(rows[number], required):
            break
        closing.append(number)
    # With no label or mark, only a gap or a footnote above sets a sentence apart from the table.
    end = min((n for n in closing if n - 1 not in rows and n > position + 2), default=0)
    return {n: cells for n, cells in rows.items() if n < end} if end else rows


def _is_translation(header: list[str], cells: list[str]) -> bool:
    """Return whether a row repeats the headings in Chinese."""
    pairs = list(zip_longest(header, cells, fillvalue=""))
    return any(name == "unit" and cell in ("单位", "计量单位") for name, cell in pairs) and all(
        year_in(cell) and year_in(cell) == year_in(name)
        for name, cell in pairs
        if is_number(cell) or year_in(cell)
    )


def _is_footnote(header: list[str], cells: list[str], required: int) -> bool:
    count = len(cells) - cells.count("")
    if count > 1 and count >= required:
        return False
    position, first = next((n, narrow(cell)) for n, cell in enumerate(cells) if cell)
    if count > 1:  # split at its commas, unless it is the source of a row that lacks cells
        return bool(_LABELLED.match(first)) and header[position : position + 1] != ["source"]
    is_aside = not any(header[position:]) or is_note(header[position])
    is_remark = _MARKED.match(first) or (is_aside and not _is_pasted(first, required))
    return bool(_LABELLED.match(first) or (required > 1 and is_remark))


def _is_sentence(cells: list[str], required: int) -> bool:
    text, *others = (cell for cell in cells if cell)
    return not (others or _is_pasted(text, required)) and bool(_SENTENCE.search(narrow(text)))


def _is_pasted(cell: str, required: int) -> bool:
    """Return whether one cell may hold a whole row."""
    return len(_PASTED_DELIMITER.split(narrow(cell))) >= required or cell.count(",") >= required
