"""The cells of an Excel workbook. Imported only to read one, as openpyxl is slow to load."""

import io
import posixpath
import re
import traceback
import warnings
import zlib
from collections.abc import Iterator
from decimal import Decimal
from functools import cache
from itertools import repeat
from typing import Any
from xml.etree import ElementTree
from zipfile import BadZipFile, ZipFile

import openpyxl
from openpyxl.utils import range_boundaries

from . import files
from .files import TooLargeError, beyond
from .numbers import Stored, Unreadable
from .sheets import Page, check_line, visible

_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]{1,3}\d+:[A-Z]{1,3}\d+)""")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_NOT_CALCULATED = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")
_LITERAL = re.compile(r'"[^"]*"|[\\!_*].|\[[^]]*]')
_SCALED = re.compile(r"[0#],+(?![0#,?])|[0#][\\!]\.[0#]|[0#]\"\.\"[0#]|[万亿‰]")
"""Number formats that show 25000 as 25, or 25 as so many ten-thousands."""
_EAST_ASIAN_DATES = {*range(27, 37), *range(50, 59)}
"""Built-in formats that openpyxl takes for General. Chinese Excel gives 1/2 or 1-2 one of them."""
_OF_ARCHIVE = (BadZipFile, zlib.error, EOFError, OSError, RuntimeError)
_OF_CONTENT = (SyntaxError, LookupError, ValueError, OverflowError)
"""What is raised for broken XML, a part or a style that is missing, and a value that is invalid."""
_DAMAGED = (
    "is not an ordinary workbook, or is damaged. Save it as an Excel Workbook (.xlsx) or CSV."
)


def read_workbook(content: bytes) -> list[Page]:
    """Return each sheet that is not hidden, with its hidden rows and columns."""
    try:
        archive = ZipFile(io.BytesIO(content))
        if sum(member.file_size for member in archive.infolist()) > files.MOST_BYTES:
            raise beyond(files.MOST_BYTES, "bytes once unpacked")
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that are not read
            return list(_pages(content, archive))
    except TooLargeError:
        raise
    except Exception as error:
        if _means_damage(error):
            raise ValueError(_DAMAGED) from error
        raise ValueError(
            f"may be sound, but openpyxl {openpyxl.__version__} failed on it with {error!r}. "
            "Save it as CSV, or install another version of openpyxl."
        ) from error


def _means_damage(error: Exception) -> bool:
    """Return whether an error is the file's fault, and not that of a change in openpyxl."""
    *_, (frame, _) = traceback.walk_tb(error.__traceback__)
    is_validating = frame.f_globals["__name__"].startswith("openpyxl.descriptors")
    return isinstance(error, _OF_ARCHIVE + _OF_CONTENT) or (
        isinstance(error, TypeError) and is_validating
    )


def _pages(content: bytes, archive: ZipFile) -> Iterator[Page]:
    @cache
    def book(*, results: bool) -> Any:
        stream = io.BytesIO(content)
        return openpyxl.load_workbook(stream, read_only=True, data_only=results, keep_links=False)

    # A program that writes formulas without calculating them may store 0 as each one's result.
    is_calculated = not _NOT_CALCULATED.search(archive.read("xl/workbook.xml"))
    if not book(results=True).worksheets:
        raise ValueError("openpyxl finds no sheet in a Strict Open XML workbook")
    for sheet in book(results=True).worksheets:
        if sheet.sheet_state != "visible":
            continue
        # Reading row by row is what bounds the work, but it gives no merged cells.
        source = archive.read(_part_of(archive, sheet.title))
        formulas = _rows(book(results=False)[sheet.title]) if _FORMULA.search(source) else None
        lines = _lines(_rows(sheet), formulas or repeat(()), is_calculated=is_calculated)
        yield Page(lines, "", sheet.title, [_span(ref.decode()) for ref in _MERGED.findall(source)])


def _part_of(archive: ZipFile, title: str) -> str:
    """Return the name in the archive of a sheet's XML, as the workbook's relationships give it."""
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    sheet = {sheet.get("name"): sheet for sheet in book.iterfind("{*}sheets/*")}[title]
    ids = [value for key, value in sheet.items() if key.endswith("}id")]
    target = {link.get("Id"): link.attrib["Target"] for link in links}[ids[0]]
    return posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")


def _span(reference: str) -> tuple[range, range]:
    left, top, right, bottom = (edge or 1 for edge in range_boundaries(reference))
    return range(top - 1, max(top, bottom)), range(left - 1, max(left, right))


def _rows(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # the size that a sheet claims may be far too large, or too small
    return iter(sheet.iter_rows())


def _lines(rows: Iterator[Any], formulas: Iterator[Any], *, is_calculated: bool) -> list[list[str]]:
    lines: list[list[str]] = []
    count = 0
    for row, typed in zip(rows, formulas, strict=False):
        if (count := count + len(row)) > files.MOST_CELLS:
            raise beyond(files.MOST_CELLS, "cells")
        cells = ["" if cell.value is None else _text(cell) for cell in row]
        for position, formula in enumerate(typed):
            if formula.data_type == "f" and not _has_result(row[position], is_calculated):
                reason = "is a formula with no result. Open the workbook in Excel and save it."
                text = formula.value if isinstance(formula.value, str) else "=..."
                cells[position] = Unreadable.because(text, reason)
        check_line(cells, len(lines) + 1)
        while cells and not cells[-1]:
            cells.pop()
        lines.append(cells)
    return lines


def _has_result(cell: Any, is_calculated: bool) -> bool:
    if cell.value is None:
        return bool(cell.data_type == "str")  # the result is ""
    return bool(is_calculated or cell.value != 0)


def _text(cell: Any) -> str:
    value = cell.value
    if cell.data_type == "e":
        return Unreadable.because(str(value), "is an error in Excel. Mend its formula.")
    is_dated = cell.data_type == "n" and cell.style_array.numFmtId in _EAST_ASIAN_DATES
    if is_dated or cell.data_type == "d":
        reason = "is a date. Format the cell as General or as Text, and type it again."
        return Unreadable.because(str(value).removesuffix(" 00:00:00"), reason)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return _figure(repr(value).removesuffix(".0"), cell.number_format or "")
    return visible(str(value)).strip()


def _figure(digits: str, number_format: str) -> str:
    """Return a number with the percent sign that the user sees, so "%" does not count twice."""
    if _SCALED.search(number_format):
        reason = "is not the figure that the cell shows. Format the cell as General."
        return Unreadable.because(f"{digits} as {number_format}", reason)
    if "%" in _LITERAL.sub("", number_format):
        return Stored(f"{Decimal(digits).scaleb(2):f}%")
    return Stored(f"{digits}%" if re.search(r'"\s*%\s*"|\\%', number_format) else digits)
