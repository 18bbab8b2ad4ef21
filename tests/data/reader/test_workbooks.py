"""A workbook gives what its user sees, or a refusal that names the cell."""

import datetime
import io
import random
from zipfile import ZIP_DEFLATED, ZipFile

import openpyxl
import pytest

from ddplink.data import InputError
from ddplink.data.reader import Reader
from ddplink.data.reader.schema import ANY_YEAR, Column, Quantity, Table

TABLE = Table("shares", (Column("fuel"), ANY_YEAR), Quantity("1"))
HEADER = ["fuel", "year", "value", "unit", "source"]
ROWS = [HEADER, ["煤", 2020.0, 1.234, 1, "a"], ["煤", 2030, 0.007, 1, "a"]]
FIGURES = [("煤", 2020, 1.234), ("煤", 2030, 0.007)]
SHEET = "xl/worksheets/sheet1.xml"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "shares.xlsx"


def read(path):
    reader = Reader(path.parent)
    rows = reader.read(TABLE)
    reader.finish()
    return [(row["fuel"], row["year"], row["value"]) for row in rows]


def rewritten(path, *changes):
    """Edits the XML, to give what openpyxl does not write."""
    with ZipFile(io.BytesIO(path.read_bytes())) as old, ZipFile(path, "w", ZIP_DEFLATED) as new:
        for name in old.namelist():
            text = old.read(name).decode().replace(" />", "/>").replace("<v></v>", "<v/>")
            for member, before, after in changes:
                assert member != name or before in text
                text = text.replace(before, after) if member == name else text
            new.writestr(name, text)
    return path


def typed(**cells):
    """A pair is a value and its number format."""

    def change(sheet):
        for place, cell in cells.items():
            sheet[place], form = cell if isinstance(cell, tuple) else (cell, "General")
            sheet[place].number_format = form

    return change


def other_sheet(rows, state="visible"):
    def change(sheet):
        other = sheet.parent.create_sheet("other", 0)
        other.sheet_state, sheet.parent.active = state, 1
        for row in rows:
            other.append(row)

    return change


def filtered(sheet):
    sheet.auto_filter.ref = "A1:E3"
    sheet.row_dimensions[2].hidden = sheet.column_dimensions["B"].hidden = True


def framed(sheet):
    sheet.move_range("A1:E3", rows=2, cols=1)
    sheet["B1"], sheet["B7"], sheet["H4"] = "Shares by fuel", "All figures are rounded", 12
    for cells in ("B1:F1", "B7:F8", "B4:B5", "E4:E5"):
        sheet.merge_cells(cells)


SAME = {
    "plain": None,
    "notes sheet first": other_sheet([["Unit", "see the source"], ["value", "a share"]]),
    "hidden copy": other_sheet([HEADER, ["gas", 2020, 1, 1, "a"]], "hidden"),
    "percent format": typed(C3=(0.007, "0.0%")),
    "percent format and unit": typed(C3=(0.007, "0.0%"), D3="%"),
    "percent sign as a label": typed(C3=(0.7, '0.0"%"'), D3="%"),
    "rounded for display": typed(C2=(1.234, "#,##0"), C3=(0.007, "#,##0.0_);[Red](#,##0.0)")),
    "numbers as text": typed(B2="2020", C2="1.234", C3=" 0.7% "),
    "decimal comma as text": typed(C3="0,007"),
    "faults among the notes": typed(F1="notes", F2="#REF!", F3="=1/0"),
    "date as a source": typed(E2=datetime.date(2024, 1, 2)),
    "note beside no row": typed(H5="待核实"),
    "filter and hidden cells": filtered,
    "title, merged cells and a footnote": framed,
    "format in the last cell": typed(XFD3=(None, "0.0"), A50000=(None, "0.0")),
}
REFUSED = {
    "error": (typed(C2="#DIV/0!"), 'row 2, column "value": "#DIV/0!" is an error'),
    "error as a name": (typed(A3="#N/A"), 'row 3, column "fuel": "#N/A" is an error'),
    "formula never calculated": (typed(B3="=B2+10"), 'column "year": .* with no result'),
    "date": (typed(C2=(45689, "d-mmm")), '"value": "2025-02-01" is a date'),
    "date as a name": (typed(A2=(45689, "m月d日")), '"fuel": "2025-02-01" is a date'),
    "shown in thousands": (typed(C2=(1234, "#,##0,")), "not the figure that the cell shows"),
    "shown in 万": (typed(C2=(12340, '0!.0000"万"')), "not the figure that the cell shows"),
    "labelled as 万": (typed(C2=(1.234, '0.000"万"')), "not the figure that the cell shows"),
    "true": (typed(C2=True), '"TRUE" is not a number'),
    "lone text with a comma": (typed(C2="1,234"), "could be 1234"),
    "two tables": (other_sheet(ROWS), 'sheets "other" and "Sheet" both hold'),
    "far column": (typed(XFD2="x"), "limit of 2,000 columns"),
}


@pytest.mark.parametrize("form", SAME)
def test_form_gives_the_same_figures(path, workbook, form):
    assert read(workbook(path, ROWS, SAME[form])) == FIGURES


@pytest.mark.parametrize("form", REFUSED)
def test_form_is_refused_with_its_cause(path, workbook, form):
    change, cause = REFUSED[form]
    with pytest.raises(InputError, match=rf"shares\.xlsx.*{cause}"):
        read(workbook(path, ROWS, change))


@pytest.mark.parametrize("built_in", [31, 57, 58])
def test_date_in_a_format_of_chinese_excel_is_not_a_figure(path, workbook, built_in):
    workbook(path, ROWS, typed(C2=(45689, "d-mmm")))
    rewritten(path, ("xl/styles.xml", 'numFmtId="16"', f'numFmtId="{built_in}"'))
    with pytest.raises(InputError, match='row 2, column "value": "45689" is a date'):
        read(path)


def test_strict_workbook_is_refused_with_its_remedy(path, workbook):
    usual = "schemas.openxmlformats.org/officeDocument/2006"
    strict = ("xl/workbook.xml", usual, "purl.oclc.org/ooxml/officeDocument")
    with pytest.raises(InputError, match="Save it as an Excel Workbook"):
        read(rewritten(workbook(path, ROWS), strict))


def test_years_under_a_merged_heading_and_a_figure_merged_across_them(path, workbook):
    def merge(sheet):
        for cells in ("A1:A2", "B1:B2", "C1:C2", "D1:E1", "D3:E3"):
            sheet.merge_cells(cells)

    rows = [["fuel", "unit", "source", "value"], [None] * 3 + [2020, 2030], ["gas", 1, "a", 5]]
    assert read(workbook(path, rows, merge)) == [("gas", 2020, 5), ("gas", 2030, 5)]


def test_formulas_give_their_stored_results(path, workbook):
    workbook(path, ROWS, typed(B2='=""', C2="=1-1", C3="=7/1000"))
    results = [
        (SHEET, '<c r="B2">', '<c r="B2" t="str">'),
        (SHEET, "1-1</f><v/>", "1-1</f><v>0</v>"),
        (SHEET, "7/1000</f><v/>", "7/1000</f><v>7.0000000000000001E-3</v>"),
    ]
    with pytest.raises(InputError, match='"=1-1" is a formula with no result'):
        read(rewritten(path, *results))  # XlsxWriter stores 0, and asks Excel to calculate
    saved_by_excel = rewritten(path, ("xl/workbook.xml", 'fullCalcOnLoad="1"', ""))
    assert read(saved_by_excel) == [("煤", 0, 0), FIGURES[1]]


@pytest.mark.parametrize("claim", ["A1:XFD1048576", "A1:B2"])
def test_size_that_a_sheet_claims_is_ignored(path, workbook, claim):
    assert read(rewritten(workbook(path, ROWS), (SHEET, "A1:E3", claim))) == FIGURES


def test_vast_merged_cell_costs_nothing(path, workbook):
    merged = '</sheetData><mergeCells><mergeCell ref="A9:XFD1048576"/></mergeCells>'
    assert read(rewritten(workbook(path, ROWS), (SHEET, "</sheetData>", merged))) == FIGURES


def test_workbook_that_unpacks_enormously_is_refused(path, workbook):
    with ZipFile(workbook(path, ROWS), "a", ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/media/blank", bytes(100_000_000))
    with pytest.raises(InputError, match="limit of 100,000,000 bytes once unpacked"):
        read(path)


def test_damaged_workbook_is_read_rightly_or_refused(path, workbook):
    content, chance, refused = workbook(path, ROWS).read_bytes(), random.Random(1), 0
    for start in chance.sample(range(len(content)), 40):
        path.write_bytes(content[:start] + chance.randbytes(8) + content[start + 8 :])
        try:
            assert read(path) == FIGURES
        except InputError as error:
            refused += "is damaged" in str(error)
    assert refused


@pytest.mark.parametrize(
    "damage",
    [
        (SHEET, "</sheetData>", ""),
        (SHEET, "<v>1.234</v>", "<v>one</v>"),
        ("xl/styles.xml", '<sz val="11"/>', '<sz val="large"/>'),
        ("xl/_rels/workbook.xml.rels", "sheet1.xml", "absent.xml"),
    ],
)
def test_broken_part_is_reported_as_damage(path, workbook, damage):
    with pytest.raises(InputError, match="is damaged"):
        read(rewritten(workbook(path, ROWS), damage))


@pytest.mark.parametrize(
    ("changed", "error"),
    [(lambda stream: None, "TypeError"), (lambda *_, **__: object(), "AttributeError")],
)
def test_change_in_openpyxl_is_not_blamed_on_the_file(path, workbook, monkeypatch, changed, error):
    monkeypatch.setattr(openpyxl, "load_workbook", changed)
    with pytest.raises(InputError, match=f"may be sound, but openpyxl .* with {error}"):
        read(workbook(path, ROWS))


def test_sheet_is_found_by_a_relative_path_as_excel_writes_it(path, workbook):
    relative = ("xl/_rels/workbook.xml.rels", '"/xl/worksheets/', '"worksheets/')
    assert read(rewritten(workbook(path, ROWS), relative)) == FIGURES
