"""Splits the text of a CSV file into cells."""

import csv
import io
from collections.abc import Callable
from contextlib import suppress
from itertools import islice

from . import limits
from .pages import Page, check_line, visible

_DELIMITERS = ",;\t\N{FULLWIDTH COMMA}\N{FULLWIDTH SEMICOLON}"


def split_text(text: str, merit: Callable[[list[str]], int]) -> Page:
    """At the delimiter that gives a row near the top the most `merit` as a header."""
    if max(text.count("\n"), text.count("\r") - text.count("\r\r\n")) > limits.ROWS:
        raise limits.beyond(limits.ROWS, "rows")
    text = visible(text).replace("\r\r\n", "\r\n")
    top = list(islice(io.StringIO(text, newline=""), limits.HEADER_ROW))
    delimiter = max(_DELIMITERS, key=lambda mark: _best_merit(top, mark, merit))
    return Page(_split(text, delimiter), delimiter)


def _best_merit(top: list[str], delimiter: str, merit: Callable[[list[str]], int]) -> int:
    best = 0
    for line in (line for line in top if delimiter in line or delimiter == ","):
        with suppress(csv.Error):
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
            best = max(best, merit(cells[: limits.COLUMNS]))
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
            lines.append(cells[: limits.COLUMNS])
    except csv.Error as error:
        row = f"row {len(lines) + 1}"
        if "field limit" in str(error):
            long = limits.beyond(limits.CELL_CHARACTERS, "characters in a cell", row)
            raise ValueError(f"{long} Check its quotes.") from None
        raise ValueError(f"{row} is not CSV ({error}). Check its quotes.") from None
    return lines


def _runs_on(cells: list[str], delimiter: str) -> bool:
    """Two stray quotes, such as ditto marks, make one cell of all that is between them."""
    if "\n" not in (whole := "".join(cells)) and "\r" not in whole:
        return False
    later_lines = (line.split(delimiter) for cell in cells for line in cell.splitlines()[1:])
    return any(len(parts) >= max(len(cells), 3) and parts[1][:1] != " " for parts in later_lines)
