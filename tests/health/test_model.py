"""The chain from emissions to money, against hand calculations."""

import math
import subprocess
import sys
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
import xarray as xr

from ddplink import health
from ddplink.data import InputError
from ddplink.data.series import Series

YEARS = list(range(2020, 2061, 5))
EMISSIONS_2020 = np.array([10.4, 21.5, 7.6])
SHIPPED_INPUTS = health.load()
INPUTS = replace(
    SHIPPED_INPUTS,
    exposures={"uniform": SHIPPED_INPUTS.exposures["uniform"]},
    responses={"log_linear": SHIPPED_INPUTS.responses["log_linear"]},
)
solve = partial(health.solve, draws=100)


def scenario(later=EMISSIONS_2020, population=1411.0, income=72_000.0):
    """The emissions of 2020, then `later` ones."""
    emissions = np.column_stack([EMISSIONS_2020] + [later] * (len(YEARS) - 1))
    return xr.Dataset(
        {
            "emissions": (("pollutant", "year"), emissions, {"unit": "Mt/yr"}),
            "population": ("year", np.full(len(YEARS), population)),
            "income": ("year", np.full(len(YEARS), income)),
        },
        coords={"pollutant": ["SO2", "NOx", "PM2.5"], "year": YEARS},
    )


def test_worked_case_gives_6_69_micrograms_and_206_000_deaths():
    deaths_2019 = {"cardiovascular": 4.58e6, "respiratory": 1.27e6}
    causes = tuple(
        replace(cause, death_rate=Series.constant(deaths_2019.get(cause.name, 0) / 1.47e9))
        for cause in INPUTS.causes
    )
    inputs = replace(INPUTS, causes=causes)
    reference = scenario(population=1470)
    pathway = scenario(EMISSIONS_2020 - [7.10, 3.96, 1.02], population=1470)
    result = solve(inputs, pathway, reference).sel(year=2030)
    before = solve(inputs, reference, reference).sel(year=2030)
    assert round(float((before - result).concentration_unscaled), 2) == 6.69
    assert round(float(result.avoided_deaths_unscaled.sum()), -3) == 206_000


def test_base_year_is_scaled_from_47_to_the_observed_33_7():
    result = solve(INPUTS, scenario(), scenario()).sel(year=2020)
    # 348.3 t inhaled in 7.468e12 m3 of air.
    assert result.concentration_unscaled == pytest.approx(46.64, abs=0.01)
    assert result.concentration == pytest.approx(33.7)
    assert result.exposure_scale == pytest.approx((33.7 - 8.79) / 46.64, rel=1e-3)


def test_no_emissions_leave_the_natural_background():
    result = solve(INPUTS, scenario(np.zeros(3)), scenario()).sel(year=2060)
    assert result.concentration == pytest.approx(8.79)


def test_halved_emissions_match_a_hand_calculation():
    result = solve(INPUTS, scenario(EMISSIONS_2020 / 2), scenario()).sel(year=2030)
    # 2019 shares of all deaths, and the UN's 8.88 deaths per 1,000 in 2030.
    baseline = (4.584 + 1.271) / 10.129 * 8.88e-3 * 1411e6
    avoided = baseline * (1 - math.exp(-0.00537 * (33.7 - 8.79) / 2))
    assert result.avoided_deaths.sum() == pytest.approx(avoided, rel=1e-3)
    assert result.benefit == pytest.approx(avoided * 5.31e6 / 1e9, rel=1e-3)


def test_attributable_share_is_one_less_the_inverse_of_relative_risk():
    result = solve(INPUTS, scenario(), scenario()).sel(year=2020, cause="cardiovascular")
    deaths = 4.584 / 10.129 * 7.301e-3 * 1411e6
    share = 1 - math.exp(-0.00537 * (33.7 - 2.4))
    assert result.attributable_deaths == pytest.approx(deaths * share, rel=1e-3)


def test_avoided_deaths_are_the_fall_in_attributable_deaths():
    reference = scenario(EMISSIONS_2020 * 0.8)
    before = solve(INPUTS, reference, reference)
    assert not before.avoided_deaths.any()
    for factor in (0, 0.4, 1, 2):
        after = solve(INPUTS, scenario(EMISSIONS_2020 * factor), reference)
        fall = before.attributable_deaths - after.attributable_deaths
        np.testing.assert_allclose(after.avoided_deaths, fall, atol=1e-6)
        assert np.sign(after.benefit.sel(year=2060)) == np.sign(0.8 - factor)


def test_nothing_is_gained_below_the_threshold():
    curves = tuple(replace(curve, threshold=25) for curve in INPUTS.responses["log_linear"])
    inputs = replace(INPUTS, responses={"log_linear": curves})
    result = solve(inputs, scenario(np.zeros(3)), scenario(EMISSIONS_2020 / 2))
    assert not result.avoided_deaths.any()
    assert not result.attributable_deaths.sel(year=2030).any()


def test_fewer_people_breathe_the_same_air_and_fewer_die():
    def in_2060(population):
        pathway, reference = (scenario(EMISSIONS_2020 * x, population) for x in (0.5, 1))
        return solve(INPUTS, pathway, reference).sel(year=2060)

    steady, halved = in_2060(1400), in_2060(np.linspace(1400, 700, len(YEARS)))
    assert halved.concentration == steady.concentration
    assert halved.concentration_unscaled == steady.concentration_unscaled
    np.testing.assert_allclose(halved.avoided_deaths, steady.avoided_deaths / 2)


def test_difference_in_population_alone_avoids_no_deaths():
    assert not solve(INPUTS, scenario(population=1000), scenario()).avoided_deaths.any()


def test_life_is_valued_on_the_reference_income():
    reference = scenario(income=np.linspace(70_000, 280_000, len(YEARS)))
    result = solve(INPUTS, scenario(income=1), reference, vsl=1e6)
    assert result.vsl.sel(year=[2020, 2060]).values == pytest.approx([1e6, 3.0314e6], rel=1e-4)


def test_order_of_labels_and_other_emissions_do_not_matter():
    pathway, reference = scenario(EMISSIONS_2020 / 2), scenario(EMISSIONS_2020 / [1, 2, 1])
    shuffled = reference.reindex(pollutant=["PM2.5", "CO2", "SO2", "NOx"], year=YEARS[::-1])
    result = solve(INPUTS, pathway.transpose(), shuffled.assign_coords(scenario="REF"))
    xr.testing.assert_allclose(result, solve(INPUTS, pathway, reference))


def test_result_survives_netcdf_with_its_units(tmp_path):
    result = solve(INPUTS, scenario(EMISSIONS_2020 / 2), scenario())
    result.to_netcdf(tmp_path / "health.nc")
    xr.testing.assert_identical(xr.load_dataset(tmp_path / "health.nc"), result)
    assert all(variable.attrs["unit"] for variable in result.data_vars.values())
    assert result.avoided_deaths.dims == result.attributable_deaths.dims == ("cause", "year")


@pytest.mark.parametrize(
    ("reference", "message"),
    [
        (None, "must be an xarray.Dataset"),
        (scenario().drop_vars("income"), 'needs the variable "income"'),
        (scenario().drop_sel(pollutant="NOx"), "lacks the pollutant NOx"),
        (scenario().drop_sel(year=2020), "lacks the year 2020"),
        (scenario().drop_sel(year=2060), "only one of .* has 2060"),
        (scenario().isel(year=[0, 1, 1]), "same year twice"),
        (scenario([1, -1, 1]), "NOx emissions .* found -1 in 2025"),
        (scenario([1, 1, math.nan]), "found nan in 2025"),
        (scenario(population=1.4e9), "population must be in millions"),
        (scenario(income=0), "income must be above 0"),
        (scenario().assign(emissions=lambda data: 0 * data.emissions), "no exposure in 2020"),
    ],
)
def test_bad_scenario_is_refused(reference, message):
    with pytest.raises(InputError, match=f"health.*{message}"):
        solve(INPUTS, scenario(), reference)


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        *(("vsl", value, "") for value in (0, -1, math.nan, math.inf, "much", True)),
        ("exposure", "tm5", "Choose from: by_source, tm5_fasst, uniform"),
        ("exposure", "by_source", "needs emissions by sector"),
        ("response", "GEMM", 'Did you mean "gemm"'),
        ("response", "risk_curves", "needs a file"),
        ("draws", 10, "100"),
        ("seed", -1, "0"),
        ("sead", 1, "not permitted"),
    ],
)
def test_bad_setting_is_refused(key, value, message):
    with pytest.raises(InputError, match=rf"health\.{key}: .*{message}"):
        solve(INPUTS, scenario(), scenario(), **{key: value})


def test_the_settings_import_no_large_library():
    code = "import sys, ddplink.health.settings; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numpy", "pandas", "xarray"} & set(modules)
