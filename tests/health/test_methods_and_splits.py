"""The exposure methods, and the splits of the benefit by source, age and province."""

from dataclasses import replace

import numpy as np
import pytest
import xarray as xr

from ddplink import health
from ddplink.data import InputError
from ddplink.data.series import Series
from ddplink.health.model import central_gains

# Power and freight clean up, while rural stoves get worse.
MIXED = np.array([[0.1, 0.2, 0.1], [1, 1, 0.5], [1, 0.3, 0.2], [1.2, 1, 1.3]])
AIR = 1400e6 * 14.5 * 365 / 1e12  # t/yr inhaled for each ug/m3


@pytest.fixture(scope="module")
def result(inputs, by_sector):
    pathway = by_sector(MIXED, income=277_200, co2=3000)
    return health.solve(inputs, pathway, by_sector(), exposure="by_source", response="gemm")


def test_each_exposure_method_matches_a_hand_calculation(result):
    def mixed(urban, rural):
        return 0.635 * urban + 0.365 * rural

    secondary = 8 * mixed(0.99, 0.79) + 2 * 0.79 + 20 * mixed(0.2, 0.17)
    primary = 1 * mixed(11, 1.6) + 2 * mixed(15, 2) + 1 * mixed(44, 3.8) + 2 * 3.8
    assert result.concentration_unscaled_by_method.sel(year=2020).to_series().to_dict() == {
        "uniform": pytest.approx((10 * 0.89 + 20 * 0.18 + 6 * 44.1) / AIR),
        "by_source": pytest.approx((secondary + primary) / AIR),
        "tm5_fasst": pytest.approx(10 * 0.241 + 20 * 0.223 + 6 * 1.575 * 0.953, rel=1e-3),
    }


def test_every_method_runs_from_the_observed_concentration_to_the_background(inputs, by_sector):
    air = health.solve(inputs, by_sector(0), by_sector(), draws=100).concentration_by_method
    np.testing.assert_allclose(air, [[33.7, 8.79]] * 3)


def test_short_cut_to_the_central_gains_gives_the_headlines(inputs, by_sector, result):
    pathway = by_sector(MIXED, income=277_200, co2=3000)
    gains = central_gains(inputs, pathway, by_sector(), exposure="by_source", response="gemm")
    for name in ("avoided_deaths", "benefit"):
        xr.testing.assert_allclose(gains[name].transpose(..., "year"), result[name])


def test_headline_is_the_chosen_pair_and_changes_no_other(inputs, by_sector, result):
    pair = result.sel(exposure="by_source", response="gemm", estimate="central")
    np.testing.assert_allclose(result.benefit, pair.benefit_by_method)
    np.testing.assert_allclose(result.avoided_deaths.sum("cause"), pair.avoided_deaths_by_method)
    np.testing.assert_allclose(result.concentration, pair.concentration_by_method)
    default = health.solve(inputs, by_sector(MIXED), by_sector())
    xr.testing.assert_identical(default.benefit_by_method, result.benefit_by_method)


def test_every_split_sums_to_its_total(result):
    sources, deaths = ["sector", "pollutant"], result.avoided_deaths.sum("cause")
    for parts, total in (
        (result.benefit_by_source.sum(sources), result.benefit),
        (result.benefit_by_province.sum("province"), result.benefit),
        (result.avoided_deaths_by_source.sum(sources), deaths),
        (result.avoided_deaths_by_age.sum(["cause", "age"]), deaths),
        (result.benefit_by_source_by_method.sum(sources), result.benefit_by_method[:, :, 0]),
    ):
        np.testing.assert_allclose(parts, total, rtol=1e-12)


def test_source_is_credited_in_proportion_to_its_cut_in_exposure(result):
    split = result.benefit_by_source_by_method.sel(exposure="tm5_fasst", response="gemm", year=2060)
    power = split.sel(sector="power", pollutant="SO2")
    stoves = split.sel(sector="rural_buildings", pollutant="PM2.5")
    assert stoves / power == pytest.approx(-0.6 * 1.501 / (4.5 * 0.2412))


def test_cuts_that_cancel_are_valued_at_the_slope(inputs, by_sector):
    moved = np.ones((4, 3))
    moved[0, 2], moved[2, 2] = 0, 2  # 1 Mt of PM2.5 goes from power to freight
    result = health.solve(inputs, by_sector(moved), by_sector(), draws=100).sel(year=2060)
    baseline = (4.584 + 1.271) / 10.129 * 16.559e-3 * 1100e6
    slope = baseline * 0.00537 * (33.7 - 8.79) * 44.1 / (8.9 + 3.6 + 264.6)
    by_sector = result.avoided_deaths_by_source.sum("pollutant").values
    assert by_sector == pytest.approx([slope, 0, -slope, 0], rel=1e-3)


def test_benefit_per_head_per_tonne_and_net_of_gdp(result):
    final = result.sel(year=2060)
    benefit = float(final.benefit)
    assert final.benefit_per_head == pytest.approx(benefit * 1e9 / 1100e6)
    assert final.benefit_per_tonne_co2 == pytest.approx(benefit * 1e9 / 5000e6)
    assert final.net_benefit == pytest.approx(benefit - 2800 * 1100e6 / 1e9)
    assert np.isnan(result.benefit_per_tonne_co2.sel(year=2020))


def test_provinces_values_of_life_follow_equation_15(result):
    values = result.vsl_by_province.sel(year=2060)
    # The NBS's GDP over population in 2020
    incomes = (38503.6 / 2189) / (9323.1 / 2501)
    ratio = values.sel(province="Beijing") / values.sel(province="Gansu")
    assert (len(values), ratio) == (31, pytest.approx(incomes**0.8, rel=1e-4))


def test_deaths_fall_on_ages_by_rate_trend_and_share_and_lose_their_years(inputs, by_sector):
    young, old = (
        replace(band, population_share=Series.constant(share), mortality_trend=trend)
        for band, share, trend in (
            (inputs.ages[0], 0.8, Series.constant(0.5)),
            (inputs.ages[-1], 0.2, Series.constant(1)),
        )
    )
    ages = (
        replace(young, life_expectancy=Series.constant(50)),
        replace(old, life_expectancy=Series.constant(2)),
    )
    causes = tuple(replace(cause, rates_by_age=(0.001, 0.018)) for cause in inputs.causes)
    inputs = replace(inputs, ages=ages, causes=causes)
    result = health.solve(inputs, by_sector(0.5), by_sector(), draws=100).sel(year=2060)
    # Weights of 0.0004 and 0.0036, so a death loses 0.1 x 50 + 0.9 x 2 years.
    np.testing.assert_allclose(
        result.avoided_deaths_by_age / result.avoided_deaths, [[0.1, 0.9]] * 2
    )
    np.testing.assert_allclose(result.life_years_gained, 6.8 * result.avoided_deaths)
    np.testing.assert_allclose(result.years_of_life_lost, 6.8 * result.attributable_deaths)


def test_those_who_die_get_older(inputs, by_sector):
    result = health.solve(inputs, by_sector(), by_sector(), draws=100)
    early, late = (result.years_of_life_lost / result.attributable_deaths).sel(cause="respiratory")
    assert 5 < late < early < 15


def test_order_of_sectors_does_not_matter(inputs, by_sector):
    reversed_ = by_sector().isel(sector=slice(None, None, -1))
    results = (
        health.solve(inputs, by_sector(MIXED), r, draws=100) for r in (by_sector(), reversed_)
    )
    xr.testing.assert_allclose(*results)


def test_faulty_sectors_are_named(inputs, by_sector):
    renamed = by_sector().assign_coords(sector=["power", "bricks", "freight", "steel"])
    for pathway, reference, message in (
        (renamed, renamed, 'sectors.csv: has no row for the sector "bricks"'),
        (by_sector().drop_sel(sector="power"), by_sector(), "only one .* the sectors power"),
        (by_sector([[1], [1], [-1], [1]]), by_sector(), "NOx .* found -8 for freight in 2060"),
    ):
        with pytest.raises(InputError, match=message):
            health.solve(inputs, pathway, reference)
