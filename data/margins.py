"""Tells a table from its titles, footnotes and notes. What could be a row is never passed over."""

import re
from collections.abc import Collection

from .figures import is_number, narrow, year_in

_NOTE = re.compile(r"(?<![a-z])((foot)?note|comment|remark)s?(?![a-z])|备注|说明|注释|^注$")
_LABELLED = re.compile(
    r"((foot)?notes?|(data )?sources?|units?|remarks?|注释?|备注|说明|单位|(资料|数据)?来源)"
    r" ?\d* ?:",
    re.IGNORECASE,
)
_MARKED = re.compile(r"[*†‡※①-⑨]|#(?![A-Z/]{3})|[(\[]?\w[)\]] ?\S")
_SENTENCE = re.compile(r"\S \S+ \S|[\u4e00-\u9fff]{6}")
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
            has_unit = text.get("unit", "").casefold() not in ("", "unit", "单位")
            is_row = has_unit and (has_figure or not figures)
        else:
            is_row = has_figure or (all(map(text.get, required)) and any(map(is_number, cells)))
        if is_row:
            raise ValueError(f"row {number} is above the header. Move the header to the top.")


def body(
    header: list[str], lines: list[list[str]], position: int, required: int
) -> dict[int, list[str]]:
    """The rows below `position`, without blank ones, footnotes and repeats of the header."""
    rows = {
        number: cells
        for number, cells in enumerate(lines[position + 1 :], position + 2)
        if any(cells) and cells != lines[position] and not _is_footnote(header, cells, required)
    }
    closing = []
    for number in reversed(rows):
        if required < 2 or not _is_sentence(rows[number], required):
            break
        closing.append(number)
    # With no label or mark, only a gap or a footnote above sets a sentence apart from the table.
    end = min((n for n in closing if n - 1 not in rows and n > position + 2), default=0)
    return {n: cells for n, cells in rows.items() if n < end} if end else rows


def _is_footnote(header: list[str], cells: list[str], required: int) -> bool:
    count = len(cells) - cells.count("")
    if count > 1 and count >= required:
        return False
    position, first = next((n, narrow(cell)) for n, cell in enumerate(cells) if cell)
    if count > 1:  # split at its commas, unless it is the source of a row that lacks cells
        return bool(_LABELLED.match(first)) and header[position : position + 1] != ["source"]
    return bool(_LABELLED.match(first) or (required > 1 and _MARKED.match(first)))


def _is_sentence(cells: list[str], required: int) -> bool:
    """A whole row pasted into one cell is not one."""
    text, *others = (cell for cell in cells if cell)
    is_pasted = len(_DELIMITER.split(narrow(text))) >= required or text.count(",") >= required
    return not others and not is_pasted and bool(_SENTENCE.search(text))
