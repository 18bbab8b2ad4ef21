"""Years as columns give the rows that years down a column would."""

import pytest

from ddplink.data import InputError
from ddplink.data.reader import Reader, place_of
from ddplink.data.reader.overrides import RowChange
from ddplink.data.reader.schema import ANY_YEAR, YEAR, Column, Quantity, Table


@pytest.fixture
def read(tmp_path):
    def read(header, rows, year=ANY_YEAR, changes=()):
        path = tmp_path / "mine" / "prices.csv"
        path.parent.mkdir()
        path.write_text(f"fuel,unit,source,{header}\n{rows}", encoding="utf-8")
        reader = Reader([path.parent, *changes])
        rows = reader.read(Table("prices", (Column("fuel"), year), Quantity("1", 0)))
        reader.finish()
        return rows

    return read


def figures(rows):
    return [(row["fuel"], row["year"], row["value"]) for row in rows]


@pytest.mark.parametrize("undated", ["Value", "(blank)", "(空白)"])
def test_blank_cell_is_no_row_and_undated_figures_have_their_own_column(read, undated):
    rows = read(f"2020.0,2030年,{undated},notes", "coal,1,a,1,0,,x\ngas,1,a,,2\noil,1,a,,,3\n")
    assert figures(rows) == [("coal", 2020, 1), ("coal", 2030, 0), ("gas", 2030, 2), ("oil", 0, 3)]


def test_place_names_the_row_and_the_years_column(read):
    rows = read("2020,2030", "coal,1,a,1,2\ngas,1,a,3,4\n")
    assert place_of(rows[1:2]) == 'mine/prices.csv, row 2, column "2030"'
    assert place_of(rows[:2]) == "mine/prices.csv, row 2"
    assert place_of(rows) == "mine/prices.csv, rows 2 to 3"


def test_fault_of_a_figure_names_its_year_and_that_of_a_row_is_told_once(read):
    with pytest.raises(InputError) as caught:
        read("2020,2030", "coal,1,a,1,-2\ngas,1,,3,4\n")
    assert caught.value.problems == (
        'mine/prices.csv, row 2, column "2030": -2 is below 0.',
        'mine/prices.csv, row 3, column "source": is blank.',
    )


def test_headings_again_in_chinese_are_no_row(read):
    rows = read("2020,2030", "燃料,计量单位,来源,2020年,2030年\ncoal,1,a,1,2\n")
    assert figures(rows) == [("coal", 2020, 1), ("coal", 2030, 2)]


def test_override_reaches_one_year(read):
    change = RowChange("my.yaml", "prices", {"year": ["2030"]}, times=2)
    rows = read("2020,2030", "coal,1,a,1,2\n", changes=[change])
    assert figures(rows) == [("coal", 2020, 1), ("coal", 2030, 4)]


@pytest.mark.parametrize(
    ("header", "cells", "cause"),
    [
        *(
            (f"2020,{name}", "1,2.5", "has figures under")
            for name in ("2O30", "2030*", "20300", "2030 (see note)", "2030年见备注", "")
        ),
        ("2020,2030", "1,2\nfuel,unit,source,2040,2050\ncoal,1,a,3,4", 'row 3, column "unit"'),
        ("2020,2030", "1,2\n燃料,单位,来源,2040,2050\ngas,1,a,3,4", 'row 3, column "unit"'),
        ("2020,2020.0", "1,2", 'the column "2020" twice'),
        ("year,value,2030", "2020,1,2", "Keep one layout"),
        ("2020,2030", ",", "row 2: has no figure"),
        ("2020,2030", "1,n/a", 'column "2030": "n/a" is not a number'),
        ("2020,value", ",1", 'column "value": has no year'),
    ],
)
def test_no_figure_is_dropped(read, header, cells, cause):
    with pytest.raises(InputError, match=cause):
        read(header, f"coal,1,a,{cells}\n", YEAR)
