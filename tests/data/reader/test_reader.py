"""Every problem in a table is reported, by file, row and column."""

import pytest

from ddplink.data import InputError
from ddplink.data.reader import Reader
from ddplink.data.reader.schema import ANY_YEAR, SHARE, Column, Quantity, Table

UNITS = {"cost": Quantity("CNY/kW", 0), "efficiency": SHARE, "growth": Quantity("1/yr")}
PLANTS = Table("plants", (Column("plant"), Column("parameter"), ANY_YEAR), UNITS)
NAMES = Table("names", (Column("plant"),), optional=True)
HEADER = "plant,parameter,year,value,unit,source\n"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "energy").mkdir()
    return tmp_path / "energy"


def read(folder, rows, header=HEADER, **options):
    (folder / "plants.csv").write_text(header + rows, encoding="utf-8")
    reader = Reader(folder)
    reader.read(NAMES)
    if options.pop("check_names", False):
        options["known"] = {"plant": reader.names(NAMES, "plant")}
    result = reader.read(PLANTS, **options)
    reader.finish()
    return result


def problems(*arguments, **options):
    with pytest.raises(InputError) as caught:
        read(*arguments, **options)
    return caught.value.problems


def test_all_problems_come_together_by_file_row_and_column(folder):
    (folder / "names.csv").write_text("plant,unit,source\ncoal,1,a\nwind,1,\n")
    rows = "cole,cost,,1,CNY/kW,a\n\ncoal,efficiency,20,45,1,\nwind,cost,,1,GJ,a\n"
    assert problems(folder, rows, check_names=True) == (
        'energy/names.csv, row 3, column "source": is blank.',
        'energy/plants.csv, row 2, column "plant": unknown plant "cole". Did you mean "coal"?',
        'energy/plants.csv, row 4, column "year": "20" is not a year between 1800 and 2199.',
        'energy/plants.csv, row 4, column "source": is blank.',
        'energy/plants.csv, row 4, column "value": 45 is above 1. For 45%, write 0.45 or "45%".',
        'energy/plants.csv, row 5, column "unit": cannot convert "GJ" to "CNY/kW".',
    )


def test_same_cost_per_kw_and_per_mw_is_the_same(folder):
    rows = read(folder, "a,cost,,3500,CNY/kW,a\nb,cost,,3500000,CNY/MW,a\n")
    assert [row["value"] for row in rows] == [3500, 3500]


@pytest.mark.parametrize("name", ["NO", "NA", "null", "nan", "1e3", "007"])
def test_names_stay_names(folder, name):
    assert read(folder, f"{name},cost,,1,CNY/kW,a\n")[0]["plant"] == name


@pytest.mark.parametrize(
    "cells",
    [
        *(f"efficiency,,{figure}" for figure in ("0.05,1", "5,%", "5%,1", "5%,%", "5%,percent")),
        *(f"growth,,{figure}" for figure in ("5,%/yr", "5%,1/yr", "5%,%/yr")),
        "efficiency,,5 %,GJ/GJ",
    ],
)
def test_percent_counts_once(folder, cells):
    assert read(folder, f"a,{cells},a\n")[0]["value"] == pytest.approx(0.05)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("a,cost,,5%,CNY/kW,a", "does not go with a percent sign"),
        ("a,cost,,-1,CNY/kW,a", "-1 CNY/kW is below 0"),
        ("a,efficiency,,1.0000001,1,a", "1.0000001 is above 1"),
        ("a,cost,,nan,CNY/kW,a", "not a number"),
        ("a,cost,,1e999,CNY/kW,a", "not a number"),
        ("a,cost,,1e308,CNY/W,a", "too large"),
        ("a,cost,,1_000,CNY/kW,a", "not a number"),
        ('a,cost,,"1,5",CNY/kW,a\nb,cost,,1.5,CNY/kW,a', "Use a decimal point"),
        ("???,cost,,1,CNY/kW,a", "has lost its characters"),
        ("a,cost,,1,5,CNY/kW,a", "more cells than the header"),
        ("a,cost,, ,CNY/kW,a", '"value": is blank'),
        ("a,cost,,1,,a", '"unit": is blank'),
        ("a,costs,,1,CNY/kW,a", 'Did you mean "cost"'),
        ("a,cost,2020,1,CNY/kW,a\na,cost,2020.0,2,CNY/kW,a", "year of row 2"),
    ],
)
def test_faulty_row_gives_one_problem(folder, row, message):
    (problem,) = problems(folder, row)
    assert message in problem


def test_decimal_comma_cannot_slide_into_a_column_of_notes(folder):
    (problem,) = problems(folder, "a,efficiency,,0,45,1,a\n", HEADER.replace("\n", ",notes\n"))
    assert "A number is not a unit" in problem


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("plant,parameter,year,figure,unit,source\n", 'no column "value"'),
        ("plant,parameter,yaer,value,unit,source\n", 'an unknown column, "yaer"'),
        ("plant,parameter,value,value,unit,source\n", '"value" twice'),
        ("", "no header row"),
    ],
)
def test_faulty_header_is_refused(folder, header, message):
    assert message in "\n".join(problems(folder, "a,cost,2020,1,CNY/kW,a\n", header))


def test_optional_column_may_be_left_out(folder):
    assert read(folder, "a,cost,1,CNY/kW,a\n", HEADER.replace("year,", ""))[0]["year"] == 0


def test_name_from_an_absent_optional_table_is_unknown(folder):
    (problem,) = problems(folder, "a,cost,,1,CNY/kW,a\n", check_names=True)
    assert 'unknown plant "a"' in problem


def test_unreadable_table_is_not_blamed_on_rows_that_refer_to_it(folder):
    (folder / "names.csv").write_text("nothing\n")
    (problem,) = problems(folder, "a,cost,,1,CNY/kW,a\n", check_names=True)
    assert problem.startswith("energy/names.csv")


def test_row_whose_unit_cannot_be_told_does_not_vanish(folder):
    (problem,) = problems(folder, "a,cost,,1,CNY/kW,a\n", quantity_of=lambda row: None)
    assert "row 2: cannot tell which unit" in problem
