"""The published experiments, against the papers' targets and another program's figures."""

import numpy as np
import pytest

from ddplink.data import InputError, SolveError
from ddplink.top_down import dsge
from ddplink.top_down.dsge.experiments import (
    check_transitions,
    settings_for_green_share,
    welfare_change,
)


@pytest.mark.parametrize("model", dsge.MODELS)
def test_every_result_has_a_unit(published, model):
    assert all(values.attrs["unit"] for values in published(model).values())


def test_every_name_and_equation_is_described(dsge_inputs):
    for model in dsge_inputs.models.values():
        file = model.structure.file
        declared = file.names("endogenous", "exogenous", "parameter")
        assert all(file.declarations[name].long_name for name in declared)
        assert len({equation.tags["name"] for equation in file.equations}) == len(model.endogenous)


def test_growth_steady_state_is_the_modified_golden_rule(published):
    steady = published("growth")["steady"]
    assert steady.sel(variable=["K", "C"]).values == pytest.approx([57.707726, 3.621306])


def test_heutels_best_carbon_price_is_procyclical(published):
    result = published("heutel")
    assert float(result["price_output_correlation"]) == pytest.approx(0.949, abs=5e-4)
    assert result["steady"].sel(variable="mu").values == pytest.approx([0.07308016, 0])


def test_baby_dice_abates_more_as_its_social_cost_of_carbon_rises(published):
    result = published("dice")
    assert result["steady"].sel(variable="m").values == pytest.approx([1018.02621, 2601.51064])
    planner = result.sel(case="policy_on", period=[1, 1001])
    assert planner["path"].sel(variable="mu").values == pytest.approx([0.4459, 0.7700], abs=5e-5)
    # 0.245438 trillion dollars a Gt of carbon
    assert float(planner["social_cost_of_carbon"][0]) == pytest.approx(245.438 * 12 / 44, rel=1e-5)


@pytest.mark.parametrize("effect", ["output_change", "emissions_change", "welfare_change"])
def test_later_tightening_gives_more_output_emissions_and_welfare(published, effect):
    ranked = published("dual")[effect].sel(case=["tight_loose", "baseline", "loose_tight"])
    assert (ranked.diff("case") > 0).all()
    assert (ranked < 0).all()


def test_dual_control_from_the_scripts_capital(published):
    path = published("dual")["path"].sel(start="script", case="baseline")
    assert float(path.sel(variable="Y", period=6)) == pytest.approx(0.8234, abs=5e-5)
    assert float(path.sel(variable="C", period=1)) == pytest.approx(0.6788, abs=5e-5)


@pytest.mark.parametrize("sigma", [1, 2])
def test_welfare_change_is_the_equivalent_change_in_consumption(dsge_inputs, sigma):
    model = dsge_inputs.models["dual"].with_parameters({"sigma": sigma})
    free = model.perfect_foresight(50, {"N": np.linspace(1, 0.7, 50)})
    c = free["C"] / free["N"]
    gain = np.log(0.9) if sigma == 1 else 1 / c - 1 / (0.9 * c)
    poorer = free.assign(U=free["U"] + free["N"] * gain)
    assert welfare_change(model, poorer, free) == pytest.approx(-0.1)


def test_trends_scale_output_and_leave_hours_alone(dsge_inputs):
    model = dsge_inputs.models["dual"]
    ratio = model.steady_state({"Z": 2, "N": 0.5}) / model.steady_state()
    assert ratio[["L", "Y"]].tolist() == pytest.approx([1, 0.5 * 2 ** (1 / 0.6)])


def test_bank_calibration_meets_the_papers_targets(published):
    steady = published("bank")["steady"].sel(case="no_policy").to_series()
    assert [steady["L"], steady["W"] / steady["N"], steady["s"]] == pytest.approx(
        [1 / 3, 4.43, 0.6]
    )
    assert 1e4 * (steady["Rg"] ** 4 - steady["R"] ** 4) == pytest.approx(143, abs=0.005)


def test_carbon_tax_costs_banks_a_fifth_of_their_net_worth(published):
    path = published("bank")["path"].sel(case="carbon_tax", variable=["N", "e", "Y"])
    impact = 100 * (path.sel(period=1) / path.sel(period=0) - 1)
    assert impact.values == pytest.approx([-19.83, -65.99, -0.48], abs=0.005)


def test_published_tax_is_optimal_only_without_banks_and_at_a_discount_of_0995(published):
    taxes = published("bank")["optimal_tax"]
    assert taxes.sel(economy="banks").values == pytest.approx(
        [0.0354771, 0.0256405, 0.06423, 0.02624], abs=5e-6
    )
    assert taxes.sel(economy="without_banks").values == pytest.approx(
        [0.0399111, 0.0297583, 0.06949, 0.03052], abs=5e-6
    )


def test_only_the_published_mix_reaches_the_target_share(published):
    result = published("bank")
    mixes = ["brown_penalty", "green_support", "combined"]
    shares = result["steady"].sel(variable="s")
    assert shares.sel(case=mixes).values == pytest.approx([0.6904, 0.6861, 0.7], abs=5e-5)
    assert float(shares.sel(case="combined_with_tax")) == pytest.approx(0.7087, abs=5e-5)
    needed = [[0.0156695, 0], [0, -0.0114460], [0.0094325, -0.0045732]]
    assert result["target_setting"].sel(mix=mixes).values == pytest.approx(
        np.array(needed), abs=5e-8
    )


def test_transition_that_ruins_the_banks_is_withheld(dsge_inputs):
    path = dsge_inputs.models["bank"].perfect_foresight(40)
    path.loc[3, "N"] = -1
    assert "banks lose all their net worth in quarter 3" in check_transitions({"harsh": path})[0]
    assert path.loc[1:40].isna().all(axis=None)


def test_green_support_leaves_the_banks_constraint_slack(published):
    note = published("bank").attrs["note"]
    assert note.startswith("In the transition green_support, banks would lend below their limit")


def test_green_share_out_of_reach_is_named(dsge_inputs):
    with pytest.raises(SolveError, match=r"Found no taub for a green share of 0\.01"):
        settings_for_green_share(dsge_inputs.models["bank"], 0.01, ("taub",))


def test_cap_at_the_taxs_emissions_has_the_tax_as_its_price(dsge_inputs):
    emitted = dsge_inputs.models["bank"].steady_state({"taue": 0.0399})["e"]
    price = dsge_inputs.models["bank_capped"].steady_state({"e_cap": emitted})["taue"]
    assert price == pytest.approx(0.0399, rel=1e-10)


def test_unknown_model_is_refused(dsge_inputs):
    with pytest.raises(InputError, match='Did you mean "bank"'):
        dsge.solve(dsge_inputs, "banks")
