"""However a file was saved, it gives the same figures or a refusal that names the cause."""

import csv
import io
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ddplink.data import InputError
from ddplink.data.reader import Reader, files
from ddplink.data.reader.schema import ANY_YEAR, Column, Quantity, Table

TABLE = Table("prices", (Column("fuel"), ANY_YEAR), Quantity("CNY/GJ"))
HEADER = "fuel,year,value,unit,source\n"
TEXT = HEADER + "煤,2020,25.5,CNY/GJ,统计局\ngas,,-6e1,CNY/GJ,b\n"
FIGURES = [("煤", 2020, 25.5), ("gas", 0, -60)]
PROPERTY = settings(derandomize=True, database=None, deadline=None, max_examples=150)


def read(folder, content):
    (folder / "prices.csv").write_bytes(content.encode() if isinstance(content, str) else content)
    reader = Reader(folder)
    rows = reader.read(TABLE)
    reader.finish()
    return [(row["fuel"], row["year"], row["value"]) for row in rows]


def wide(text):
    return "".join("\u3000" if c == " " else chr(ord(c) + 0xFEE0) for c in text)


SAME = {
    "byte-order mark": TEXT.encode("utf-8-sig"),
    "UTF-16": TEXT.encode("utf-16"),
    "GBK": TEXT.encode("gbk"),
    "CRLF": TEXT.replace("\n", "\r\n"),
    "CR": TEXT.replace("\n", "\r"),
    "title": "Fuel prices, by source\n\n" + TEXT,
    "cell of one space": TEXT.replace(",,", ", ,"),
    "padding": TEXT.replace(",", " ,\N{NO-BREAK SPACE}"),
    "zero-width space": TEXT.replace("gas", "gas\N{ZERO WIDTH SPACE}"),
    "semicolons": "sep=;\n" + TEXT.replace(",", ";"),
    "tabs": TEXT.replace(",", "\t"),
    "capital headings": TEXT.replace("fuel,year", "Fuel,YEAR"),
    "empty rows and columns": TEXT.replace("\n", ",,\n,,,,,,\n"),
    "column of notes": TEXT.replace("\n", ",note\n"),
    "minus sign": TEXT.replace("-", "\N{MINUS SIGN}"),
    "UTF-16 with no mark": TEXT.encode("utf-16-le"),
    "Unicode text": TEXT.replace(",", "\t").encode("utf-16"),
    "decimal commas": TEXT.replace(",", ";").replace(".", ","),
    "quoted decimal comma": TEXT.replace("25.5", '"25,5"'),
    "full-width figures": TEXT.replace("2020,25.5", f"{wide('2020')}年,{wide('25.5')}"),
    "full-width commas": TEXT.replace(",", wide(",")),
    "full-width heading": TEXT.replace("value", wide(" Value")),
    "Chinese units": TEXT.replace("25.5,CNY/GJ", "25.5,万元/万吉焦"),
    "blank first columns": "".join(f",,{line}\n" for line in TEXT.splitlines()),
    "long title": "Prices\n" * 50 + TEXT,
    "Chinese header above": "燃料,年份,数值,单位,来源\n" + TEXT,
    "header repeated": TEXT.replace("gas", HEADER + "gas"),
    "header repeated in capitals": TEXT.replace("gas", HEADER.upper() + "gas"),
    "Chinese header below": TEXT.replace("煤", "燃料,年份,数值,单位,来源\n煤"),
    "note beside no row": TEXT.replace("source", "source,notes").replace("gas", ",,,,,ask Li\ngas"),
    "numbered footnotes": TEXT + "\nNotes\n1. 不含税\n制表人:李\n",
    "footnotes": TEXT + "Source: IEA, 2021, p. 3\n* provisional\nAll figures are rounded\n",
    "Chinese footnote": TEXT + f"注{wide(':')}不含税,,,,\n",
    "sentence after a gap": TEXT + ",,,,\nAll figures are rounded,,,,\n",
    "comment": TEXT.replace("gas", "# imports\ngas"),
    "end-of-file mark": TEXT + "\x1a",
    "source on two lines": TEXT.replace("统计局", '"Yearbook,\nvol. 2, 2021, p. 3, 4, 5"'),
}
REFUSED = {
    "workbook": (b"PK\x03\x04\x14\x00\x00\x00", "is damaged"),
    "old workbook": (b"\xd0\xcf\x11\xe0\xa1\xb1", r"is an \.xls workbook"),
    "binary": (bytes(range(256)), "not text"),
    "empty file": ("", "no header row"),
    "header in one cell": (f'"{HEADER.strip()}"\n"gas,,1,CNY/GJ,a"', "Text to Columns"),
    "header too far down": ("Prices\n" * 100 + TEXT, "in its first 100 rows"),
    "header alone": (TEXT.splitlines()[0], "has no rows"),
    "point of thousands": (HEADER.replace(",", ";") + "a;;2.550;CNY/GJ;b", "could be 2550"),
    "row in one cell": (TEXT + '\n"natural gas,2020,1,CNY/GJ,a b c"', "row 5.* is blank"),
    "row with semicolons": (TEXT + "\nnatural gas;2020;1;CNY/GJ;a b c", "row 5.* is blank"),
    "half a row": (TEXT + "liquefied natural gas", "row 4.* is blank"),
    "total": (TEXT + "Total,,85.5,,", "row 4: is a total"),
    "error as a name": (TEXT.replace("gas", "#N/A"), "is an error in Excel"),
    "split into a note": ("fuel,unit,source,value,notes\na,CNY/GJ,b,1,234", "234 as a note"),
    "split into a blank": ("fuel,unit,source,2020,2030\na,CNY/GJ,b,1,234,", "more cells than"),
    "split before the unit": (HEADER + "a,2020,1,234,CNY/GJ,b", "more cells than"),
    "too many rows": (TEXT + "\n" * 1_048_576, "limit of 1,048,576 rows"),
    "too many columns": (TEXT + "a," * 2001, "row 4 has more than the limit of 2,000 columns"),
    "long cell": (TEXT.replace("gas", "g" * 32_768), "row 3 .* limit of 32,767 characters"),
    "endless cell": (TEXT.replace("gas", '"' + "g" * 200_000), "row 3 .* 32,767 characters"),
    "open quote": (TEXT.replace("统计局", '"a'), "row 2 is not CSV"),
    "ditto marks": (TEXT.replace("统计局", '"').replace(",b", ',"'), "row 2 is not CSV"),
    "two stray quotes": (TEXT.replace("统计局", '"a').replace(",b", ',b"'), "row 2 is not CSV"),
    "sorted with its header": ("coke,,1,CNY/GJ,a\n" + TEXT, "row 1 is above the header"),
}


@pytest.mark.parametrize("form", SAME)
def test_form_gives_the_same_figures(tmp_path, form):
    assert read(tmp_path, SAME[form]) == FIGURES


@pytest.mark.parametrize("form", REFUSED)
def test_form_is_refused_with_its_cause(tmp_path, form):
    content, cause = REFUSED[form]
    with pytest.raises(InputError, match=cause):
        read(tmp_path, content)


def test_file_beyond_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "prices.csv").open("wb") as file:
        file.truncate(100_000_001)
    reader = Reader(tmp_path)
    reader.read(TABLE)
    with pytest.raises(InputError, match="limit of 100,000,000 bytes"):
        reader.finish()


def test_docs_state_every_limit():
    page = (Path(__file__).parents[3] / "docs/reference/data.md").read_text(encoding="utf-8")
    stated = page.partition("## Limits")[2]
    limits = [n for name, n in vars(files).items() if name.isupper() and isinstance(n, int)]
    assert len(limits) == 9
    assert all(f" {n:,} " in stated for n in limits)


@pytest.mark.parametrize("heading", ["Notes", "my comment", "备注", "checked by", ""])
def test_column_of_notes_may_stand_beside_a_column_left_out(tmp_path, heading):
    text = f"fuel,value,unit,source,{heading}\ngas,1,CNY/GJ,a,ask Li\n"
    assert read(tmp_path, text) == [("gas", 0, 1)]


def test_row_numbers_of_pandas_are_passed_over(tmp_path):
    assert read(tmp_path, ",fuel,value,unit,source\n0,gas,1,CNY/GJ,a\n") == [("gas", 0, 1)]


@pytest.mark.parametrize("heading", ["年份", "yaer", "period", "reference", "id", ""])
@pytest.mark.parametrize(("year", "blank"), [("", ""), ("year,", ",")])
def test_years_under_another_heading_are_never_dropped(tmp_path, heading, year, blank):
    text = f"fuel,{year}value,unit,source,{heading}\ngas,{blank}1,CNY/GJ,a,2030\n"
    with pytest.raises(InputError, match='Head it "year"'):
        read(tmp_path, text)


@PROPERTY
@given(
    prices=st.dictionaries(
        st.text("aNO01煤 ,;\"'.", min_size=1).map(str.strip).filter(bool),
        st.floats(allow_nan=False, allow_infinity=False),
        min_size=1,
    ),
    delimiter=st.sampled_from(",\t;"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "gbk"]),
)
def test_what_is_written_is_read_back(tmp_path_factory, prices, delimiter, encoding):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter)
    writer.writerow(["source", "value", "fuel", "unit"])
    writer.writerows(["统计局", f"{price:.17e}", fuel, "CNY/GJ"] for fuel, price in prices.items())
    figures = read(tmp_path_factory.mktemp("table"), text.getvalue().encode(encoding))
    assert figures == [(fuel, 0, price) for fuel, price in prices.items()]


@PROPERTY
@given(start=st.integers(0, len(TEXT)), length=st.integers(0, 9), damage=st.binary(max_size=6))
def test_damaged_file_is_read_or_refused_but_never_crashes(tmp_path_factory, start, length, damage):
    content = TEXT[:start].encode() + damage + TEXT[start + length :].encode()
    try:
        assert read(tmp_path_factory.mktemp("table"), content)
    except InputError as error:
        assert all("prices.csv" in problem for problem in error.problems)
