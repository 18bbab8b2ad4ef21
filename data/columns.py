"""Which column of a sheet holds what of a declared table, with years down a column or across."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from .cells import Sheet
from .figures import is_number, year_in
from .margins import is_note
from .schema import Table

_UNDATED = ("value", "(blank)", "(空白)")
"""Among years as columns. A pivot table gives the last two."""
_TOTALS = ("total", "grand total", "sum", "合计", "总计")
_BOOKKEEPING = re.compile(
    r"(description|explanation|reference|ref|citation|url|link|doi|page|author|reviewer|status"
    r"|memo|todo|id|no|(last )?(checked|updated|edited|reviewed|modified)( by| on)?)s?\.?"
    r"|#|序号|编号|出处|参考文献|链接|页码|更新日期|审核人?|填表人|描述"
)


@dataclass(frozen=True)
class Record:
    """The text of one figure, or of one row of a table of names."""

    number: int
    text: dict[str, str]
    heading: str = ""
    """Of the figure's column, where years are columns."""
    fault: str = ""


class Columns:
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
        """What is wrong with the header."""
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
        """Figures under "2030 (see note)" are those of 2030."""
        name, cells = self._sheet.header[position], self._sheet.column(position)
        is_dated = self._across and year_in(name[:4]) and any(map(is_number, cells))
        return is_note(name) and not is_dated

    def _doubt(self, position: int, cells: list[str]) -> str | None:
        """Why a column that is not the table's own cannot be passed over as a note."""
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
        """The optional columns that an unknown one may have been meant as."""
        header = self._sheet.header
        optional = [name for name in self._table.optional_headings if name in self._names]
        is_undated = "year" not in header or not self._sheet.column(header.index("year"))
        if holds_years and "year" in optional and is_undated:
            return ["year"]
        return [name for name in optional if name not in header]

    def records(self) -> Iterator[Record]:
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
    """Whether these are the row numbers that pandas and R write."""
    counts = ([str(n + start) for n in range(len(cells))] for start in (0, 1))
    return heading in ("", "unnamed: 0") and cells in counts
