"""The Monte Carlo intervals."""

import math
from dataclasses import replace

import pytest

from ddplink import health
from ddplink.health.inputs import Uncertainty

# By sector and pollutant, emissions in 2060 over those of 2020.
MIXED = [[0.1, 0.2, 0.1], [1, 1, 0.5], [1, 0.3, 0.2], [1.2, 1, 1.3]]


def certain_but(inputs, **uncertain):
    return replace(inputs, uncertainty=replace(Uncertainty(0, 1, 1, 0), **uncertain))


def bounds(inputs, by_sector, variable, factors=0.5, exposure="uniform"):
    """The log-linear interval in 2060, over the central estimate."""
    inputs = replace(
        inputs,
        exposures={exposure: inputs.exposures[exposure]},
        responses={"log_linear": inputs.responses["log_linear"]},
    )
    result = health.solve(inputs, by_sector(factors), by_sector(), exposure=exposure, draws=20_000)
    central, *ends = (
        result[variable].sel(exposure=exposure, response="log_linear", year=2060).values
    )
    return [end / central for end in ends]


def test_interval_of_deaths_is_that_of_the_coefficient_when_all_sources_fall_alike(
    inputs, by_sector
):
    """The scale then undoes any error in the exposure coefficients."""

    def avoided(deviate):
        return 1 - math.exp(-0.00537 * (1 + 0.165 * deviate) * (33.7 - 8.79) / 2)

    expected = [avoided(deviate) / avoided(0) for deviate in (-1.96, 1.96)]
    assert bounds(inputs, by_sector, "avoided_deaths_by_method") == pytest.approx(
        expected, rel=0.015
    )


def test_each_uncertainty_alone_gives_its_own_interval(inputs, by_sector):
    exact = tuple(replace(curve, error=0) for curve in inputs.responses["log_linear"])
    inputs = replace(inputs, responses={"log_linear": exact})

    def interval(**uncertain):
        return bounds(
            certain_but(inputs, **uncertain), by_sector, "benefit_by_method", [0.99, 1, 1]
        )

    assert interval() == pytest.approx([1, 1])
    assert interval(vsl_spread=1.25) == pytest.approx([1.25**-1.96, 1.25**1.96], rel=0.015)
    # Income grows fourfold.
    assert interval(income_elasticity_error=0.2) == pytest.approx([4**-0.392, 4**0.392], rel=0.015)
    # SO2's 3.2% of exposure, with its odds against the rest moved by 2 ** (1.96 x sqrt(2)) = 6.8
    assert interval(exposure_spread=2) == pytest.approx([0.151, 5.75], rel=0.08)


def test_scenario_equal_to_the_reference_gains_nothing_in_any_draw(inputs, by_sector):
    result = health.solve(inputs, by_sector(MIXED), by_sector(MIXED), draws=100)
    assert not result.benefit_by_method.any()
    assert not result.benefit_by_source_by_method.any()


def test_seed_alone_fixes_the_intervals(inputs, by_sector):
    def benefit(inputs, seed):
        result = health.solve(inputs, by_sector(MIXED), by_sector(), draws=100, seed=seed)
        return result.benefit_by_method.sel(response=["log_linear", "gemm"], year=2060)

    first, other = benefit(inputs, 1), benefit(inputs, 2)
    assert first.values.tobytes() == benefit(health.load(), 1).values.tobytes()
    assert (first != other).all(["exposure", "response"]).values.tolist() == [False, True, True]
