"""Tells a table from its titles, footnotes and notes. What could be a row is never passed over."""

import re
from collections.abc import Collection
from itertools import zip_longest

from .figures import is_number, narrow, year_in

_NOTE = re.compile(r"(?<![a-z])((foot)?note|comment|remark)s?(?![a-z])|备注|说明|注释|^注$")
_LABELLED = re.compile(
    r"((foot)?notes?|(data )?sources?|units?|remarks?|注释?|备注|说明|单位|(资料|数据)?来源)"
    r" ?\d* ?:",
    re.IGNORECASE,
)
_MARKED = re.compile(r"[*†‡※①-⑨]|#(?![A-Z/]{3})|[(\[]?\w[)\]] ?\S")
_SENTENCE = re.compile(r"\S \S+ \S|[\u4e00-\u9fff]{6}|\w ?:|^\d\d?[.、] ?[^\d\s]|^Notes?$")
_UNIT_HEADING = re.compile(r"unit|(计量)?单位", re.IGNORECASE)
_DELIMITER = re.compile(r"[,;\t](?! )")


def is_note(heading: str) -> bool:
    return bool(_NOTE.search(heading))


def refuse_rows_above(
    header: list[str], titles: list[list[str]], required: Collection[str]
) -> None:
    """Sorting a sheet with its header leaves figures above it, which would pass for a title."""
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


def body(
    header: list[str], lines: list[list[str]], position: int, required: int
) -> dict[int, list[str]]:
    """The rows below `position`, without blank ones, notes and repeats of the header."""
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
    """The headings again, in Chinese."""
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
    """Whether this may be a whole row."""
    return len(_DELIMITER.split(narrow(cell))) >= required or cell.count(",") >= required
