"""`ddplink init`: a copy of every input, in a folder of the user's."""

import codecs
import csv
import io
from collections.abc import Iterator
from pathlib import Path

from ...data.errors import InputError
from ...data.files import replacing
from ...data.reader.files import MODULES, SHIPPED
from ..config.layers import DEFAULT_FILE
from ..sources import SCENARIOS, SHIPPED_SCENARIOS
from .launch import PROFILES

CONFIGURATION = "config.yaml"
_WIDEST_COLUMN = 40
_HEADING = """\
# A study with ddplink. Every key is at its default but run.data, and paths start from this file.
# Delete the tables under data/ that you do not change, and they will follow ddplink's releases.

"""


def write_starter(folder: Path, *, as_workbooks: bool = False) -> None:
    """Write a study. Raise InputError, having written nothing, if that would replace a file."""
    files = dict(_files(as_workbooks))
    for name in sorted({Path(name).parts[0] for name in files}):
        if (folder / name).exists():
            raise InputError(f"{folder / name}: is there already. Choose another folder.")
    try:
        for name, content in files.items():
            with replacing(folder / name) as temporary:
                temporary.write_bytes(content)
    except OSError as error:
        raise InputError(f"{folder}: cannot be written to: {error.strerror}.") from None


def _files(as_workbooks: bool) -> Iterator[tuple[str, bytes]]:
    yield CONFIGURATION, _configuration().encode()
    yield f"slurm/{CONFIGURATION}", (PROFILES / "slurm" / CONFIGURATION).read_bytes()
    for path in sorted(SHIPPED_SCENARIOS.glob("*.yaml")):
        yield f"data/{SCENARIOS}/{path.name}", path.read_bytes()
    for module in MODULES:
        for path in sorted((SHIPPED / module).glob("*.csv")):
            content = path.read_bytes()
            if as_workbooks:
                yield f"data/{module}/{path.stem}.xlsx", _workbook(path.stem, content.decode())
            else:  # without the mark, Excel takes UTF-8 for the system's code page
                mark = b"" if content.isascii() else codecs.BOM_UTF8
                yield f"data/{module}/{path.name}", mark + content


def _configuration() -> str:
    """Return the default configuration, pointed at the copies of the tables."""
    keys = DEFAULT_FILE.read_text(encoding="utf-8").partition("\n\n")[2]
    return _HEADING + keys.replace("\n  data:\n", "\n  data: data\n")


def _workbook(title: str, text: str) -> bytes:
    from openpyxl import Workbook
    from openpyxl.utils import get_column_letter

    book, written = Workbook(), io.BytesIO()
    sheet = book.worksheets[0]
    sheet.title, sheet.freeze_panes = title, "A2"
    header, *rows = csv.reader(io.StringIO(text, newline=""))
    sheet.append(header)
    for row in rows:
        sheet.append([_typed(name, cell) for name, cell in zip(header, row, strict=True)])
    for number, cells in enumerate(zip(header, *rows, strict=True), 1):
        width = min(max(map(len, cells)) + 2, _WIDEST_COLUMN)
        sheet.column_dimensions[get_column_letter(number)].width = width
    book.save(written)
    return written.getvalue()


def _typed(column: str, cell: str) -> float | str | None:
    """Turn figures, and whole numbers such as years, into numbers. All else stays text."""
    try:
        number = float(cell)
    except ValueError:
        return cell or None
    return number if column == "value" or f"{number:.0f}" == cell != "nan" else cell
