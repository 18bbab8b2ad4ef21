"""A user's tables, model files and arguments."""

import math

import pytest

from ddplink.data import InputError
from ddplink.top_down import sfc


def refusal(folders):
    with pytest.raises(InputError) as caught:
        sfc.load(folders)
    return str(caught.value)


def test_every_symbol_has_a_long_name_and_every_equation_a_tag(models):
    for model in models.models.values():
        assert all(label != name for name, label in model.equations.labels.items())
        equations = (model.equations.calibrating or model.equations.model).structure.file.equations
        assert all(equation.tags.get("name") for equation in equations)


def test_a_new_experiment_in_other_units_builds_on_its_baseline(models, edited):
    edited(
        "experiments.csv", "energy,below_2c,", "energy,mine,baseline,Mine,-,me\nenergy,below_2c,"
    )
    row = "energy,mine,tau_ct,level,,0.02,CNY/kg,me\n"
    folders = edited("paths.csv", "energy,below_2c,", f"{row}energy,below_2c,")
    own = sfc.solve(sfc.load(folders), "energy", "mine", horizon=2023)
    expected = sfc.solve(models, "energy", "below_2c", horizon=2023, paths={"tau_ct": 20})
    assert own["gdp"].values == pytest.approx(expected["gdp"].values)
    assert own["gdp_growth"].loc[2023] < 0.05


def test_faults_of_single_rows_come_together(edited):
    edited("parameters.csv", "ecological,,c_1,", "ecological,,c_one,")
    edited("parameters.csv", "energy,,c_1,", "energy,,c_0,")
    edited("parameters.csv", "energy,,tau_f,", "all,,tau_f,")
    edited("paths.csv", "energy,net_zero,tau_ct,", "energy,net_zero,EMIS,")
    message = refusal(edited("bounds.csv", "empirical,gini,lower", "all,gini,lower"))
    assert 'in the model ecological, unknown parameter "c_one"' in message
    assert '"c_0" cannot be given: it is calibrated' in message
    assert "for ecological. Keep one." in message
    assert 'unknown exogenous variable "EMIS"' in message
    assert 'column "variable": in the model energy, unknown variable "gini"' in message


def test_faults_between_rows_come_together(edited):
    edited("experiments.csv", "energy,below_2c,baseline", "energy,../up,net_zero")
    edited("initial.csv", "ecological,H,2018", "ecological,H,2016")
    edited("paths.csv", "g_target,level,2020,0.0234,1/yr", "g_target,growth,2020,0.0234,1/yr")
    edited("transactions.csv", "Production,Y,-1", "Production,u,-2")
    message = refusal(edited("bounds.csv", "all,u,upper,withhold,0.15", "all,u,upper,withhold,-1"))
    for expected in (
        "names a file",
        'unknown baseline "net_zero"',
        'unknown experiment "below_2c"',
        '"H" needs every year from here to 2019',
        'must be "growth"',
        "is a sign: write 1 or -1",
        'is added to figures in "1e8 CNY"',
        "is below the lower bound",
    ):
        assert expected in message


def test_missing_figures_and_an_opening_leak_are_refused_before_any_solve(edited):
    edited("parameters.csv", "new-keynesian,,w_1,", "new-keynesian,wage,w_1,")
    edited("initial.csv", "ecological,c_h,2018", "new-keynesian,c_h,2018")
    message = refusal(edited("initial.csv", "all,D_g,2019,1,339179", "all,D_g,2019,1,339180"))
    assert 'has no row of "w_1" for new-keynesian' in message
    assert 'has no row of "c_h" in 2018 for ecological' in message
    assert 'row "Deposits" of the opening balance sheet sums to 1 ' in message
    assert 'column "Government"' in message


def test_a_misplaced_model_file_is_refused(edited, tmp_path):
    folders = edited("accounts/banks.mod", "//", "//")
    (tmp_path / "sfc/accounts/banks.mod").rename(tmp_path / "sfc/accounts/bank.mod")
    assert 'Did you mean "accounts/banks.mod"?' in refusal(folders)


def test_a_fault_in_a_model_file_names_its_line(edited):
    message = refusal(edited("energy/world.mod", "(m_0 + m_shift)", "(m_O + m_shift)"))
    assert message.startswith("energy/world.mod, line ")
    assert '"m_O"' in message


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ({"model": "ecologic"}, 'Did you mean "ecological"'),
        ({"experiment": "wage"}, 'unknown experiment "wage"'),
        ({"horizon": 2019}, "horizon must be a year from 2020"),
        ({"paths": {"tau": 1}}, 'unknown exogenous variable "tau"'),
        ({"paths": {"tau_ct": {2021: math.nan}}}, "one finite number in 2021"),
        ({"paths": {"tau_ct": {5: 1}}}, "not a year from 2020"),
        ({"paths": {"tau_ct": [1, 2]}}, "one finite number"),
        ({"parameters": {"m_0": 0.2}}, "calibrated to balanced growth"),
        ({"parameters": {"x_4": math.inf}}, "one finite number"),
    ],
)
def test_bad_arguments_are_refused(models, arguments, expected):
    with pytest.raises(InputError, match=expected):
        sfc.solve(models, **{"model": "energy", **arguments})
