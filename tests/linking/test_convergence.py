"""The gap and the acceleration, on tables and maps made by hand."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from ddplink.linking.convergence import (
    compare,
    next_guess,
    next_handoff,
    progress_line,
    worst_gaps,
)
from ddplink.linking.settings import has_converged


def table(*rows):
    columns = ["quantity", "account", "value"]
    return pd.DataFrame(rows, columns=columns).assign(item="", year=2030, unit="")


def gaps(*rows):
    received, produced = (table(*[(*row[:2], row[side]) for row in rows]) for side in (2, 3))
    return compare(received, produced)


@pytest.mark.parametrize(
    ("quantity", "received", "produced", "gap"),
    [
        ("service_demand", 90, 100, 0.1),
        ("carbon_price", 0, 2, 0.2),
        ("carbon_price", 150, 200, 0.25),
        ("gdp_change", 0.01, -0.01, 0.1),
        ("gdp_change", -0.4, -0.5, 0.2),
    ],
)
def test_gap_is_relative_with_a_floor(quantity, received, produced, gap):
    assert gaps((quantity, "", received, produced))["gap"].item() == approx(gap)


def test_emissions_above_the_elastic_cap_are_a_gap_even_if_expected():
    record = gaps(("co2", "all", 10_000, 10_000), ("relief", "", 5, 5), ("relief_width", "", 1, 9))
    assert record["gap"].tolist() == approx([0, 0.05, 0])


def test_small_energy_use_is_measured_against_a_thousandth_of_the_total():
    record = gaps(("energy_use", "big", 9999, 9999), ("energy_use", "small", 2, 1))
    assert worst_gaps(record).values.tolist() == [["energy_use|small|2030", approx(0.1)]]


def test_figure_that_is_not_a_number_is_no_agreement():
    assert has_converged(2, gaps(("carbon_price", "", 100, 100))["gap"], 0.1)
    assert not has_converged(2, gaps(("carbon_price", "", 100, np.nan))["gap"], 0.1)


@pytest.mark.parametrize(
    ("number", "row", "news"),
    [
        (1, ("carbon_price", "", 0, 100), "done"),
        (3, ("carbon_price", "", 99.6, 100), "differ by 0.4% at most (carbon price, 2030)"),
        (2, ("co2", "METAL", 89.6, 100), "differ by 10.4% at most (CO2, METAL, 2030)"),
        (2, ("gdp_change", "", 0, -1), "differ by 100% or more (GDP change, 2030)"),
        (2, ("carbon_price", "", 9000, 100), "differ by 100% or more (carbon price, 2030)"),
        (2, ("carbon_price", "", 100, 100), "differ by less than 0.001%"),
        (2, ("co2", "", 1, np.nan), "cannot be compared, as a figure is missing (CO2, 2030)"),
    ],
)
def test_progress_is_told_in_plain_words(number, row, news):
    subject = "the models " if number > 1 else ""
    assert progress_line("DDP", number, gaps(row)) == f"DDP, round {number}: {subject}{news}"


def test_tiny_steps_are_not_agreement():
    price = 100.0
    for round_ in range(1, 10):
        assert not has_converged(round_, gaps(("carbon_price", "", price, 300))["gap"], 0.1)
        price += 1e-6 * (300 - price)


def test_a_wild_first_carbon_price_is_approached_in_steps():
    record = gaps(("carbon_price", "", 0, 30_000), ("energy_use", "a", 100, 50))
    assert next_handoff([record])["value"].tolist() == approx([3000, 95])
    assert next_handoff([record], "plain")["value"].tolist() == [30_000, 50]


def test_wild_price_after_a_cold_start_shortens_nothing_else():
    record = gaps(("carbon_price", "", 0, 30_000), ("energy_use", "a", 0, 50))
    assert next_handoff([record])["value"].tolist() == approx([3000, 50])


@pytest.mark.parametrize(
    ("step", "fixed_point"),
    [
        (lambda x: 10 - x, [5, 5]),  # plain iteration cycles
        (lambda x: 12 - 3 * x, [3, 3]),  # plain iteration diverges
        (lambda x: np.array([1 + x[1] / 2, 2 - x[0] / 2]), [1.6, 1.2]),
        (np.cos, [0.7390851, 0.7390851]),
    ],
)
def test_acceleration_finds_the_fixed_point(step, fixed_point):
    received, produced = [np.array([1.0, 0.5])], []
    for _ in range(8):
        produced.append(step(received[-1]))
        received.append(next_guess(received, produced, np.ones(2)))
    assert received[-1] == approx(fixed_point, rel=1e-5)
