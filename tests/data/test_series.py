"""Figures that change with the year."""

import pytest

from ddplink.data import InputError
from ddplink.data.reader import Reader
from ddplink.data.reader.schema import ANY_YEAR, Quantity, Table
from ddplink.data.series import Series, series_of


def read_series(folder, rows):
    (folder / "path.csv").write_text("year,value,unit,source\n" + rows)
    reader = Reader(folder)
    series = series_of(reader, list(reader.read(Table("path", (ANY_YEAR,), Quantity("1")))))
    reader.finish()
    return series


def test_series_is_linear_between_its_years_and_flat_beyond():
    series = Series.of({2030: 20.0, 2020: 10.0, 2050: 0.0})
    assert [series(year) for year in (2000, 2025, 2045, 2100)] == [10, 15, 5, 0]


def test_order_of_rows_does_not_matter(tmp_path):
    assert read_series(tmp_path, "2030,4,1,a\n2020,2,1,a\n")(2025) == 3


def test_undated_figure_holds_for_every_year(tmp_path):
    assert read_series(tmp_path, ",7,1,a\n") == Series.constant(7)


def test_undated_figure_beside_a_dated_one_is_refused(tmp_path):
    with pytest.raises(InputError, match='row 2, column "year": is blank, but row 3'):
        read_series(tmp_path, ",7,1,a\n2030,4,1,a\n")
