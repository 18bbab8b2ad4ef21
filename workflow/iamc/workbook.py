"""The IAMC table as an Excel workbook, the same byte for byte whenever it is written.

It is one plain sheet, so its XML is written here: openpyxl took longer than the whole report.
"""

import html
import math
import re
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import pandas as pd

from ...data.files import replacing

_WIDTHS = (24, 12, 9, 60, 22)
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_READ_AS_A_CHARACTER = re.compile("_(?=x[0-9A-Fa-f]{4}_)")
_PLAIN, _BOLD, _QUOTED = range(3)
"""The styles. A quoted cell is still text after an edit."""

_FORMATS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_FORMATS}/spreadsheetml/2006/main"'
_RELATIONS = f"{_FORMATS}/officeDocument/2006/relationships"
_TYPES = "application/vnd.openxmlformats"
_PARTS = {
    "xl/workbook.xml": "sheet.main",
    "xl/worksheets/sheet1.xml": "worksheet",
    "xl/styles.xml": "styles",
}
_FONT = '<sz val="11"/><name val="Calibri"/>'
_STYLE = 'numFmtId="0" fillId="0" borderId="0"'
_STYLES = (
    f'<styleSheet {_MAIN}><fonts count="2"><font>{_FONT}</font><font><b/>{_FONT}</font></fonts>'
    '<fills count="2"><fill><patternFill patternType="none"/></fill>'
    '<fill><patternFill patternType="gray125"/></fill></fills>'
    '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>'
    f'<cellStyleXfs count="1"><xf {_STYLE} fontId="0"/></cellStyleXfs><cellXfs count="3">'
    f'<xf {_STYLE} fontId="0" xfId="0"/><xf {_STYLE} fontId="1" xfId="0" applyFont="1"/>'
    f'<xf {_STYLE} fontId="0" xfId="0" quotePrefix="1"/></cellXfs><cellStyles count="1">'
    '<cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
)


def write_workbook(table: pd.DataFrame, path: Path) -> None:
    parts = {
        "[Content_Types].xml": _content_types(),
        "_rels/.rels": _relations(officeDocument="xl/workbook.xml"),
        "xl/workbook.xml": (  # pyam reads the sheet of this name
            f'<workbook {_MAIN} xmlns:r="{_RELATIONS}"><bookViews><workbookView/></bookViews>'
            '<sheets><sheet name="data" sheetId="1" r:id="rId1"/></sheets></workbook>'
        ),
        "xl/_rels/workbook.xml.rels": _relations(
            worksheet="worksheets/sheet1.xml", styles="styles.xml"
        ),
        "xl/styles.xml": _STYLES,
        "xl/worksheets/sheet1.xml": _sheet([table.columns.tolist(), *table.to_numpy().tolist()]),
    }
    with replacing(path) as temporary, ZipFile(temporary, "w") as archive:
        for name, text in parts.items():
            declared = f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n{text}'
            archive.writestr(ZipInfo(name), declared, ZIP_DEFLATED)


def _content_types() -> str:
    parts = "".join(
        f'<Override PartName="/{name}" '
        f'ContentType="{_TYPES}-officedocument.spreadsheetml.{kind}+xml"/>'
        for name, kind in _PARTS.items()
    )
    return (
        f'<Types xmlns="{_FORMATS}/package/2006/content-types">'
        f'<Default Extension="rels" ContentType="{_TYPES}-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{parts}</Types>'
    )


def _relations(**targets: str) -> str:
    listed = "".join(
        f'<Relationship Id="rId{number}" Type="{_RELATIONS}/{kind}" Target="{target}"/>'
        for number, (kind, target) in enumerate(targets.items(), 1)
    )
    return f'<Relationships xmlns="{_FORMATS}/package/2006/relationships">{listed}</Relationships>'


def _sheet(rows: list[list[Any]]) -> str:
    """With a filter, and the heading and the names frozen."""
    letters = [_letters(number) for number in range(len(rows[0]))]
    extent = f"A1:{letters[-1]}{len(rows)}"
    widths = "".join(
        f'<col min="{number}" max="{number}" width="{width}" customWidth="1"/>'
        for number, width in enumerate(_WIDTHS, 1)
    )
    data = "".join(_row(number, letters, row) for number, row in enumerate(rows, 1))
    return (
        f'<worksheet {_MAIN}><dimension ref="{extent}"/><sheetViews><sheetView workbookViewId="0">'
        '<pane xSplit="5" ySplit="1" topLeftCell="F2" activePane="bottomRight" state="frozen"/>'
        f"</sheetView></sheetViews><cols>{widths}</cols><sheetData>{data}</sheetData>"
        f'<autoFilter ref="{extent}"/></worksheet>'
    )


def _row(number: int, letters: list[str], values: list[Any]) -> str:
    cells, style = [], _BOLD if number == 1 else _PLAIN
    for letter, value in zip(letters, values, strict=True):
        if isinstance(value, str):
            own = _QUOTED if value.startswith(("=", "+", "-", "@")) else style
            text = f'<is><t xml:space="preserve">{_escaped(value)}</t></is>'
            cells.append(f'<c r="{letter}{number}" s="{own}" t="inlineStr">{text}</c>')
        elif math.isfinite(value):
            cells.append(f'<c r="{letter}{number}" s="{style}"><v>{value}</v></c>')
    return f'<row r="{number}">{"".join(cells)}</row>'


def _escaped(text: str) -> str:
    text = _READ_AS_A_CHARACTER.sub("_x005F_", _NOT_XML.sub("\N{REPLACEMENT CHARACTER}", text))
    return html.escape(text, quote=False)


def _letters(column: int) -> str:
    """A for 0, and AA for 26."""
    before, last = divmod(column, 26)
    return (_letters(before - 1) if before else "") + chr(ord("A") + last)
