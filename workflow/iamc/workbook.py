"""The IAMC table as an Excel workbook, the same byte for byte whenever it is written."""

import math
from datetime import datetime
from pathlib import Path

import pandas as pd
from xlsxwriter import Workbook

from ...data.files import replacing

_WIDTHS = (24, 12, 9, 60, 22)
_NO_DATE = datetime(1980, 1, 1)


def write_workbook(table: pd.DataFrame, path: Path) -> None:
    with replacing(path) as temporary, Workbook(temporary, {"in_memory": True}) as book:
        book.set_properties({"created": _NO_DATE})
        sheet = book.add_worksheet("data")  # pyam reads the sheet of this name
        sheet.write_row(0, 0, table.columns.tolist(), book.add_format({"bold": True}))
        quoted = book.add_format({"quote_prefix": True})  # such a cell is still text after an edit
        for row, values in enumerate(table.to_numpy().tolist(), 1):
            for column, value in enumerate(values):
                if isinstance(value, str):
                    style = quoted if value.startswith(("=", "+", "-", "@")) else None
                    sheet.write_string(row, column, value, style)
                elif math.isfinite(value):
                    sheet.write_number(row, column, value)
        for column, width in enumerate(_WIDTHS):
            sheet.set_column(column, column, width)
        sheet.freeze_panes(1, len(_WIDTHS))
        sheet.autofilter(0, 0, len(table), len(table.columns) - 1)
