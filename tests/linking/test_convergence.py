"""The gap and the acceleration, on tables and maps made by hand."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pytest import approx

from ddplink.linking.acceleration import next_guess
from ddplink.linking.convergence import (
    compare,
    has_converged,
    worst_gaps,
)
from ddplink.linking.handoff import from_table, read_table, to_table, write_table
from ddplink.linking.iteration import next_handoff
from ddplink.linking.settings import effective_tolerance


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


def test_relief_is_a_gap_of_its_own_even_if_it_was_expected():
    record = gaps(("co2", "all", 10_000, 10_000), ("relief", "", 5, 5), ("relief_width", "", 1, 9))
    assert record["gap"].tolist() == approx([0, 0.05, 0])


def test_small_energy_use_is_measured_against_a_thousandth_of_the_total():
    record = gaps(("energy_use", "big", 9999, 9999), ("energy_use", "small", 2, 1))
    assert worst_gaps(record).values.tolist() == [["energy_use|small|2030", approx(0.1)]]


def test_it_takes_two_rounds_and_a_gap_that_is_a_number():
    agreed = gaps(("carbon_price", "", 100, 100))
    assert not has_converged(1, agreed, 0.1)
    assert has_converged(2, agreed, 0.1)
    assert not has_converged(2, gaps(("carbon_price", "", 100, np.nan)), 0.1)


def test_tiny_steps_are_not_agreement():
    price = 100.0
    for round_ in range(1, 10):
        assert not has_converged(round_, gaps(("carbon_price", "", price, 300)), 0.1)
        price += 1e-6 * (300 - price)


def test_a_wild_first_carbon_price_is_approached_in_steps():
    record = gaps(("carbon_price", "", 0, 30_000), ("energy_use", "a", 100, 50))
    assert next_handoff([record])["value"].tolist() == approx([3000, 95])
    assert next_handoff([record], "plain")["value"].tolist() == [30_000, 50]


def test_wild_price_after_a_cold_start_shortens_nothing_else():
    record = gaps(("carbon_price", "", 0, 30_000), ("energy_use", "a", 0, 50))
    assert next_handoff([record])["value"].tolist() == approx([3000, 50])


def test_reference_is_never_looser_than_one_percent():
    assert effective_tolerance(0.1, is_reference=True) == 0.01
    assert effective_tolerance(0.001, is_reference=True) == 0.001
    assert effective_tolerance(0.1, is_reference=False) == 0.1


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


def test_handoff_file_keeps_every_digit_and_name(tmp_path):
    coords = {"account": ["NA", "007"], "carrier": ["NO"], "year": [2020, 2030]}
    use = xr.DataArray(np.reshape([1 / 3, 1e-300, 2e17, 0.1 + 0.2], (2, 1, 2)), coords)
    write_table(to_table(xr.Dataset({"energy_use": use})), tmp_path / "energy.csv")
    xr.testing.assert_equal(from_table(read_table(tmp_path / "energy.csv"))["energy_use"], use)
