"""The DSGE models on pathways made by hand."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from ddplink import linking
from ddplink.data import InputError, SolveError
from ddplink.linking import dsge as linked
from ddplink.linking.downstream.dsge import sequenced
from ddplink.top_down import dsge, dynare

PERIODS, YEARS = [2020, 2025, 2030, 2035, 2040], np.arange(2020, 2041)
CUTS = np.array([0, 0, 0.2, 0.4, 0.6])


def pathway(cuts=0.0, prices=0.0, growth=0.02):
    """10,000 Mt before the cut, a tenth of it from processes. GDP is 10,000 yuan a tonne."""
    by_period = xr.DataArray(np.ones(5), {"year": PERIODS})
    by_year = xr.DataArray(np.ones(21), {"year": YEARS})
    emitted = [10_000 * (1 - cuts * by_period) - 1000, 1000 * by_period, 500 * by_period]
    emissions = xr.concat(
        emitted, pd.Index(["CO2", "CO2_process", "CO2_biogenic"], name="emission")
    )
    economy = dict(gdp=1e5, productivity=(1 + growth) ** (YEARS - 2020), labour=700)
    extra_cost = (1e5 * 0.01 * cuts**2 * by_period).expand_dims(account=["all"])
    return linking.Pathway(
        energy=xr.Dataset({"emissions": emissions.expand_dims(technology=["all"])}),
        economy=xr.Dataset({name: value * by_year for name, value in economy.items()}),
        exchange=xr.Dataset({"carbon_price": prices * by_period, "extra_cost": extra_cost}),
        convergence=pd.DataFrame(),
        reconciliation=pd.DataFrame(),
    )


@pytest.fixture(scope="module")
def models():
    return dsge.load()


@pytest.fixture(scope="module")
def solve(models):
    def solved(model, cuts=CUTS, prices=None, save_in=None):
        cuts = np.array(cuts, dtype=float)
        prices = 500 * cuts.clip(0) ** 1.5 if prices is None else np.array(prices)
        return linked.solve(models, model, pathway(cuts, prices), pathway(), save_in=save_in)

    return solved


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("linked")


@pytest.fixture(scope="module")
def cut(solve, folder):
    return {model: solve(model, save_in=folder / model) for model in linked.MODELS}


def test_every_result_has_a_unit(cut):
    assert all(values.attrs["unit"] for result in cut.values() for values in result.values())


def test_nothing_moves_before_the_scenario_leaves_the_reference(cut):
    for model in ("dual", "bank", "dice"):
        assert cut[model].attrs["start_year"] == 2025
        assert float(abs(cut[model]["output_change"].sel(year=slice(2025))).max()) < 1e-10


def test_dual_control_is_capped_at_the_linked_intensity(cut):
    cap = cut["dual"]["intensity_cap"]
    assert cap.sel(case="scenario", year=PERIODS).values == pytest.approx(100 * (1 - CUTS))
    assert cap.sel(year=2040).values == pytest.approx([40, 40, 40])
    assert float(cut["dual"]["tau_of_linked_cost"]) == pytest.approx(0.02)


def test_dual_control_produces_with_the_linked_productivity(cut):
    path = cut["dual"]["path"].sel(case="scenario").to_pandas()
    produced = 1.02**20 * path["K"][2039] ** 0.4 * path["L"][2040] ** 0.6
    assert path["Y"][2040] == pytest.approx((1 - 0.25 * 0.6**2) * produced)


def test_earlier_sequencing_emits_less_and_costs_more(cut):
    ranked = cut["dual"].sel(case=["earlier", "scenario", "later"])
    assert (ranked["cumulative_co2"].diff("case") > 0).all()
    assert (ranked["welfare_change"].diff("case") > 0).all()


@pytest.mark.parametrize(("shift", "in_2027"), [(0.25, 0.85), (-0.25, 0.95)])
def test_sequencing_the_papers_baseline_gives_its_other_paths(shift, in_2027):
    baseline = np.linspace(0, 0.2, 7)[1:]
    expected = np.interp(range(2025, 2031), [2024, 2027, 2030], [1, in_2027, 0.8])
    assert 1 - sequenced(baseline, shift) == pytest.approx(expected)


def test_bank_models_tax_gives_the_cut_in_every_case(cut):
    change = cut["bank"]["emissions_change"].sel(year=PERIODS)
    assert change.values == pytest.approx(np.tile(-100 * CUTS, (3, 1)), abs=1e-6)


def test_bank_models_tax_is_the_marginal_abatement_cost_in_yuan(cut):
    # theta1 theta2 mu^1.6 of brown output, which is 0.46 of GDP, over unabated emissions. Brown
    # output falls, which does a little of the work.
    by_hand = 0.0326 * 2.6 * 0.6**1.6 * 0.46 * 10_000
    tax = cut["bank"]["carbon_tax"].sel(year=2040)
    assert 0.9 * by_hand < tax.sel(case="tax") < by_hand
    assert tax.sel(case="macroprudential") < tax.sel(case="tax")


def test_avoided_damage_and_macroprudential_policy_act_as_named(cut):
    final = cut["bank"].sel(year=2040)
    output, share = final["output_change"], final["green_share"]
    assert output.sel(case="fixed_damage") < min(output.sel(case="tax"), 0)
    assert share.sel(case="macroprudential") > share.sel(case="tax") + 5


def test_path_that_ruins_the_banks_gives_no_result(models, solve, monkeypatch):
    ruined = models.models["bank"].perfect_foresight(60).assign(N=-1.0)
    monkeypatch.setattr("ddplink.linking.downstream.dsge._under_tax", lambda *_: ruined)
    with pytest.raises(SolveError, match="case tax, banks lose all their net worth"):
        solve("bank")


def test_fit_recovers_the_curve_behind_the_prices(cut):
    result = cut["heutel"]
    found = [float(result[name]) for name in ("backstop_price", "theta2", "theta1", "r_squared")]
    assert found == pytest.approx([500, 2.5, 500 / 2.5 / 10_000, 1])
    # 200 yuan a tonne times 0.6^2.5, on 10 Gt
    assert float(result["abatement_cost"].sel(year=2040)) == pytest.approx(2000 * 0.6**2.5)


def test_planner_abates_where_its_price_meets_the_fitted_curve(cut):
    result = cut["heutel"]
    marginal_cost = 500 * (float(result["planner_abatement"]) / 100) ** 1.5
    assert float(result["planner_carbon_price"]) == pytest.approx(marginal_cost)


@pytest.mark.parametrize(
    ("prices", "theta2", "note"),
    [([0, 0, 0, 0, 200], 2.8, "too few"), ([0, 0, 300, 200, 100], 1.2, "held at 1.2")],
)
def test_prices_that_show_no_convex_cost_are_noted(solve, prices, theta2, note):
    result = solve("heutel", prices=prices)
    assert float(result["theta2"]) == theta2
    assert note in result.attrs["note"]


def test_planner_that_would_abate_everything_is_withheld(models):
    linear = models.models["heutel"].with_parameters({"d1": 1e-5, "d2": 0})
    damaging = replace(models, models={"heutel": linear})
    result = linked.solve(damaging, "heutel", pathway(CUTS, 2 * CUTS**1.5), pathway())
    assert "planner_abatement" not in result
    assert "planner's results are withheld" in result.attrs["note"]


def test_no_carbon_price_leaves_nothing_to_fit(solve):
    with pytest.raises(SolveError, match="nothing to fit"):
        solve("heutel", prices=np.zeros(5))


def test_avoided_carbon_decays_over_eighty_years(cut):
    result = cut["dice"]
    avoided = 10 * np.interp(YEARS, PERIODS, CUTS) * 12 / 44
    stock = avoided @ (79 / 80) ** (2040 - YEARS)
    assert result["avoided_carbon_stock"].sel(year=[2040, 2041]).values == pytest.approx(
        [stock, stock * 79 / 80]
    )
    assert float(result["cumulative_avoided_co2"]) == pytest.approx(48)


def test_small_cut_is_worth_the_social_cost_of_carbon(solve):
    result = solve("dice", [0, 0, 0.001, 0, 0])
    years = np.arange(2025, 2036)
    consumption = result["path"].sel(case="no_policy", variable="c", year=years).values
    discount = 0.99 ** (years - 2025) * consumption[0] / consumption
    gigatonnes = np.interp(years, [2025, 2030, 2035], [0, 0.01, 0])
    worth = discount * gigatonnes @ result["social_cost_of_carbon"].sel(year=years).values
    assert float(result["avoided_damage_present_value"]) == pytest.approx(worth, rel=1e-4)


def test_tighter_cap_moves_each_model_the_expected_way(solve, cut):
    tighter = {model: solve(model, 1.3 * CUTS).sel(year=2040) for model in linked.MODELS}
    for model, name, sign in [
        ("dual", "output_change", -1),
        ("dual", "welfare_change", -1),
        ("bank", "carbon_tax", 1),
        ("bank", "green_share", 1),
        ("heutel", "abatement_cost", 1),
        ("dice", "carbon_stock", -1),
        ("dice", "avoided_damage", 1),
    ]:
        assert (sign * (tighter[model][name] - cut[model].sel(year=2040)[name]) > 0).all()


@pytest.mark.parametrize(
    ("model", "name"), [("dual", "output_change"), ("bank", "carbon_tax"), ("heutel", "cut")]
)
def test_years_of_net_removals_are_withheld(solve, model, name):
    result = solve(model, [0, 0, 0.5, 1 + 1e-9, 1.2])
    assert result[name].sel(year=2035).notnull().all()
    assert result[name].sel(year=2040).isnull().all()
    assert "from 2036 on are withheld" in result.attrs["note"]
    if model == "dual":
        assert result["welfare_change"].isnull().all()
        assert result["cumulative_co2"].isnull().all()


def test_baby_dice_takes_removals_and_extra_emissions(solve):
    removed, added = (solve("dice", [0, 0, 0, 0, cut]).sel(year=2040) for cut in (1.2, -1.2))
    assert float(removed["avoided_carbon_stock"]) == pytest.approx(-added["avoided_carbon_stock"])
    assert added["avoided_damage"] < 0 < removed["avoided_damage"]


@pytest.mark.parametrize("model", ["dual", "bank"])
@pytest.mark.parametrize("last", [0, -0.1])
def test_no_cut_changes_nothing(solve, model, last):
    result = solve(model, [0, 0, 0, 0, last])
    assert float(abs(result["output_change"].isel(case=0)).max()) < 1e-8
    assert ("takes that as no cut" in result.attrs["note"]) == (last < 0)


def test_cut_in_the_base_year_is_refused(solve):
    with pytest.raises(SolveError, match="not the reference in the base year, 2020"):
        solve("bank", np.full(5, 0.1))


def test_growth_model_has_no_mapping(solve):
    with pytest.raises(InputError, match='unknown linked model "growth"'):
        solve("growth")


def test_saved_file_gives_the_linked_run(cut, folder):
    paths = dynare.load(folder / "bank" / "path_macroprudential.mod").run()["paths"]
    ours = cut["bank"]["path"].sel(case="macroprudential", variable="N")
    assert paths["N"].loc[1:60].to_numpy() == pytest.approx(ours.values, abs=1e-9)
