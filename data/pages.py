"""The cells of a text file or of one sheet of a workbook, before any header is looked for."""

from collections.abc import Sequence
from dataclasses import dataclass

from . import limits
from .figures import Stored

_INVISIBLE = "\ufeff\u200b\u200e\u200f\u202a\u202c\u202d\u2060\xad\x1a"


@dataclass(frozen=True)
class Page:
    lines: list[list[str]]
    delimiter: str = ""
    """Blank in a workbook."""
    name: str = ""
    merged: Sequence[tuple[range, range]] = ()
    """The rows and the columns of each merged cell."""

    def filled(self) -> list[list[str]]:
        """A merged cell counts in each of its rows, and a merged figure in each column too."""
        if not self.merged:
            return self.lines
        lines, count = [list(line) for line in self.lines], 0
        for rows, columns in self.merged:
            top = self.lines[rows[0]] if rows[0] < len(lines) else []
            if columns[0] < len(top) and (cell := top[columns[0]]):
                span = columns[: limits.COLUMNS if isinstance(cell, Stored) else 1]
                for line in lines[rows.start : rows.stop]:
                    if (count := count + span.stop) > limits.WORKBOOK_CELLS:
                        raise limits.beyond(limits.WORKBOOK_CELLS, "cells")
                    line += [""] * (span.stop - len(line))
                    line[span.start : span.stop] = [cell] * len(span)
        return lines


def visible(text: str) -> str:
    """Without the characters that pasting from a web page leaves, and that no one can see."""
    for character in _INVISIBLE:
        text = text.replace(character, "")
    return text.replace("\N{NO-BREAK SPACE}", " ")


def check_line(cells: list[str], number: int) -> None:
    if number > limits.ROWS:
        raise limits.beyond(limits.ROWS, "rows")
    if any(cells[limits.COLUMNS :]):
        raise limits.beyond(limits.COLUMNS, "columns", f"row {number}")
    if cells and max(map(len, cells)) > limits.CELL_CHARACTERS:
        raise limits.beyond(limits.CELL_CHARACTERS, "characters in a cell", f"row {number}")
