"""The models against the figures and statements of An (2025)."""

import csv
from pathlib import Path

import numpy as np
import pytest

from ddplink.top_down import sfc

REFERENCE = Path(__file__).parents[4] / "shared" / "reference" / "sfc"
BALANCED_GROWTH = 0.05950501
RATES = ("unemployment", "gini")


def change(run, baseline, name):
    difference = run[name] - baseline[name]
    return 100 * (difference if name in RATES else difference / baseline[name]).to_series()


def symbol(run, name):
    return run["value"].sel(symbol=name).to_series()


@pytest.fixture(scope="module")
def balanced(models):
    return sfc.solve(models, "energy", "balanced", horizon=2060)


@pytest.fixture(scope="module")
def steered(solved):
    return solved("energy", "baseline", withhold=False)


def test_chapter_2_holds_balanced_growth_to_2060(balanced):
    assert balanced["gdp_growth"].values == pytest.approx(BALANCED_GROWTH, abs=1e-9)
    assert balanced["inflation"].values == pytest.approx(0, abs=1e-9)
    assert balanced["public_debt"].values == pytest.approx(352935 / 986515, rel=1e-7)


def test_calibration_gives_the_constants_of_table_2_5(steered):
    printed = {
        **{"beta_0": 1.5404, "c_0": -0.102, "i_f0": -0.7653, "ifs_ab0": 1.5755, "m_0": 0.1852},
        **{"p_c0": 0.6912, "p_er0": -0.1272, "gamma_Ob": -0.8369, "x_0": 0.2784, "d_h0": 0.215},
    }
    found = steered["calibration"].to_series()[list(printed)].to_dict()
    assert found == pytest.approx(printed, abs=1.5e-4)


def test_calibration_gives_every_printed_constant_to_its_rounding(models, steered):
    if not REFERENCE.is_dir():
        pytest.skip("needs the shared reference tables")
    with (REFERENCE / "table_2_5.csv").open() as file:
        printed = {r["symbol"]: float(r["corrected"] or r["printed"]) for r in csv.DictReader(file)}
    given = models.models["energy"].equations.given_parameters
    found = steered["calibration"].to_series().drop(list(given)).to_dict()
    assert len(found) > 60
    assert found == pytest.approx({name: printed[name] for name in found}, rel=0.006, abs=1.1e-4)


def test_imports_steer_the_baseline(steered):
    assert steered["gdp_growth"].loc[[2020, 2021, 2035]].values == pytest.approx(
        [0.0234, 0.0857, 0.036]
    )


def test_green_subsidies_raise_gdp_more_than_the_other_rebates(models, steered):
    def gain(experiment):
        run = sfc.solve(models, "energy", experiment, reference=steered, withhold=False)
        return change(run, steered, "gdp")

    green, benefits, transfers = map(
        gain, ("green_subsidies", "social_benefits", "capital_transfers")
    )
    assert (green.loc[2025:] > benefits.loc[2025:]).all()
    assert (benefits.loc[2025:] > transfers.loc[2025:]).all()
    assert (transfers.loc[2025:] > 0).all()


def test_a_higher_carbon_price_costs_gdp_and_raises_prices_and_renewables(models, steered):
    run = sfc.solve(models, "energy", "below_2c", withhold=False)
    assert change(run, steered, "gdp")[2030] < 0 < change(run, steered, "cpi")[2030]
    assert change(run, steered, "non_fossil_share")[2030] > 0
    debt = change(run, steered, "public_debt")
    assert debt[2025] < 0 < debt[2035]


def test_the_balanced_path_is_unstable_at_any_energy_price(models, balanced):
    """An independent implementation found a root of 1.15, and 5% of GDP lost to a tax of 10."""
    tax = {"tau_ct": dict.fromkeys(range(2021, 2036), 10)}
    taxed = sfc.solve(models, "energy", "balanced", paths=tax)
    assert change(taxed, balanced, "gdp")[2035] == pytest.approx(-5, abs=0.1)
    for prices in ({}, {"P_ce0": 5 * 3.8e-4, "P_re0": 5 * 8.5e-4}):
        pulse = {"tau_ct": {2021: 0.01}}
        run = sfc.solve(models, "energy", "balanced", horizon=2060, paths=pulse, parameters=prices)
        gap = change(run, balanced, "gdp")
        assert gap[2060] / gap[2059] == pytest.approx(1.15, abs=0.01)


def test_investment_gives_way_when_labour_runs_out(models):
    run = sfc.solve(models, "energy", "balanced", horizon=2021, paths={"LF": {2021: 7.3}})
    assert run["unemployment"].loc[2021] == pytest.approx(0, abs=1e-12)
    assert symbol(run, "y")[2021] == pytest.approx(7.3 * symbol(run, "y_N")[2021])
    shortfall = symbol(run, "i_1fd") - symbol(run, "i_1f")
    assert shortfall[2020] == pytest.approx(0, abs=1e-6)
    assert shortfall[2021] == pytest.approx(986515 * 1.05950501**2 - symbol(run, "y")[2021])


TABLE_3_5 = {
    "working_hours": {
        "peak": {"cpi": 1.1, "gini": -0.7, "unemployment": -0.4, "air_emissions": -1.4},
        2035: {"cpi": -0.5, "gini": -0.2, "unemployment": 0.1, "air_emissions": -0.7},
    },
    "wage": {"peak": {"cpi": 3.3, "gini": -1.3, "unemployment": 0.3, "air_emissions": -1.7}},
    "redistribution": {
        "peak": {"cpi": -1, "unemployment": 0.3},
        2035: {"gini": -5, "air_emissions": -10.3},
    },
}


@pytest.mark.parametrize("experiment", TABLE_3_5)
def test_chapter_3_gives_the_signs_and_about_the_sizes_of_table_3_5(solved, experiment):
    baseline, run = (solved("ecological", name) for name in ("baseline", experiment))
    loss = -change(run, baseline, "gdp").min()
    assert loss > 0
    for when, printed in TABLE_3_5[experiment].items():
        for name, expected in printed.items():
            response = change(run, baseline, name) / loss
            found = response[response.abs().idxmax() if when == "peak" else when]
            assert 0.45 < found / expected < 1.6, (when, name, found)


def test_a_wage_rise_costs_more_jobs_in_chapter_4_and_raises_inequality_there(solved):
    responses = {}
    for model in ("ecological", "new-keynesian"):
        baseline, run = (solved(model, name) for name in ("baseline", "wage"))
        names = ("gdp", "unemployment", "gini", "air_emissions")
        responses[model] = {name: change(run, baseline, name) for name in names}
    demand, supply = responses.values()
    assert supply["gdp"].min() == pytest.approx(demand["gdp"].min(), rel=0.25)
    assert supply["gdp"][2025] < 5 * supply["gdp"][2035] < 0
    assert supply["unemployment"][2025] > demand["unemployment"].max() > 0
    assert supply["unemployment"][2030] < 0
    assert supply["gini"][2025] > 0 > demand["gini"][2025]
    assert supply["air_emissions"][2025] < 0 < supply["air_emissions"][2035]


def test_the_renewable_share_of_production_reaches_25_percent_in_2030(models):
    run = sfc.solve(models, "ecological", horizon=2030)
    assert (symbol(run, "ER") / symbol(run, "EP"))[2030] == pytest.approx(0.25, abs=0.002)


@pytest.mark.parametrize("model", ["energy", "ecological", "new-keynesian"])
def test_dynare_finds_the_same_path_from_the_written_file(models, real_dynare, tmp_path, model):
    """By 2023 every lag has been solved for. Most of Dynare's time goes into reading `histval`."""
    run = sfc.solve(models, model, horizon=2023, withhold=False, save_as=tmp_path / "run.mod")
    theirs = real_dynare(tmp_path / "run.mod", tight=False).paths.loc[1:]
    ours = run["value"].sel(symbol=list(theirs)).values.T
    np.testing.assert_allclose(theirs.to_numpy(), ours, rtol=1e-6, atol=1e-5)
