"""The whole file tells how its numbers are written."""

from contextlib import suppress
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ddplink.data.reader.numbers import Notation, parse_year

PROPERTY = settings(derandomize=True, database=None, deadline=None, max_examples=300)


def read(delimiter, *cells):
    return list(map(Notation.of(cells, delimiter).number, cells))


@pytest.mark.parametrize(
    ("delimiter", "cells", "numbers"),
    [
        (",", ["1,234", "1.234"], [1234, 1.234]),
        (",", ["1,234", "0,5"], [1.234, 0.5]),
        (";", ["1,234", "1.234", "2,5"], [1.234, 1234, 2.5]),
        (";", ["1,234", "1.234", "0.5"], [1234, 1.234, 0.5]),
        (";", ["1.234", "1.234.567"], [1234, 1234567]),
        (";", ["1\xa0234,5", "1\u202f000", "-1,5E-03"], [1234.5, 1000, -0.0015]),
        (";", ["1'234.5", "1\u2019000"], [1234.5, 1000]),
        ("\t", ["1,234", "2.5"], [1234, 2.5]),
        (";", ["0,7 %", "5\N{FULLWIDTH PERCENT SIGN}"], [0.007, 0.05]),
    ],
)
def test_evidence_decides(delimiter, cells, numbers):
    assert read(delimiter, *cells) == numbers


@pytest.mark.parametrize(
    ("delimiter", "cells", "cause"),
    [
        *((delimiter, ["1,234", "7"], "could be 1234") for delimiter in (";", "\t", "")),
        (";", ["1.234", "1 000"], "could be 1234"),
        (",", ["1,500", "2,300", "12,00"], "could be 1500"),
        (",", ["1.5", "2.5", "1,5"], '"1,5" does not go with "1.5"'),
        (";", ["1,5", "2,5", "1.5"], "decimal comma throughout"),
        *((",", [cell], "not a number") for cell in ("1,23,456", "1 23", "1,234 567", "10²")),
        *((",", [cell], "not a number") for cell in ("1-Feb", "3.5万", "(5)", "####", "1e999")),
    ],
)
def test_what_stays_in_doubt_is_refused(delimiter, cells, cause):
    with pytest.raises(ValueError, match=cause):
        read(delimiter, *cells)


@pytest.mark.parametrize("cell", ["2020", "2020.0", "2020,00", "2,020", "2 020", "2020年"])
def test_year_as_a_spreadsheet_saves_it(cell):
    assert parse_year(cell) == 2020


@PROPERTY
@given(
    figures=st.lists(st.tuples(st.integers(-(10**9), 10**9), st.integers(0, 4)), min_size=1),
    style=st.sampled_from([",.", " .", "'.", "_.", ".,", "\xa0,", "_,"]),
    delimiter=st.sampled_from([",", ";", "\t", ""]),
)
def test_figures_in_one_style_are_read_back_or_refused(figures, style, delimiter):
    numbers = [Decimal(digits).scaleb(-places) for digits, places in figures]
    cells = [f"{n:,f}".translate(str.maketrans(",.", style)).replace("_", "") for n in numbers]
    if delimiter == "," and style[1] == ",":
        cells.append("0,5")  # commas between cells speak for a decimal point until one denies it
    with suppress(ValueError):
        assert read(delimiter, *cells)[: len(numbers)] == list(map(float, numbers))
    settled = read(delimiter, *cells, f"0{style[1]}5")
    assert settled[: len(numbers)] == list(map(float, numbers))
