"""Users' tables and model files."""

import pytest

from ddplink.data import SHIPPED, InputError
from ddplink.top_down import dsge


def test_table_changes_the_model(edited):
    inputs = edited(growth_csv=("alpha,0.4,1", "alpha,50,%"))
    capital = dsge.solve(inputs, "growth")["steady"].sel(variable="K")
    assert float(capital) == pytest.approx((0.5 / (1 / 0.99 - 0.975)) ** 2)


def test_model_file_may_add_a_parameter_and_include_a_file(edited):
    (edited.folder / "parts").mkdir()
    (edited.folder / "parts" / "more.mod").write_text("parameters half;\ndelta = half/20;\n")
    inputs = edited(
        growth_mod=("model;", '@#include "parts/more.mod"\nmodel;'),
        growth_csv=("delta,0.025", "half,0.6"),
    )
    assert inputs.models["growth"].parameters["delta"] == pytest.approx(0.03)


def test_written_file_can_replace_the_shipped_one(dsge_inputs, edited):
    dsge_inputs.models["growth"].write(edited.folder / "growth.mod")
    assert edited().models["growth"].parameters == dsge_inputs.models["growth"].parameters


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (dict(bank_csv=("beta,", "betta,")), r'bank.csv, row 2.*Did you mean "beta"'),
        (dict(bank_csv=("beta,0.99", "beta,99")), "row 2.*99 is above"),
        (dict(heutel_csv=("theta2,2.8", "theta2,1")), "1 is below 1.01"),
        (dict(heutel_csv=("lowest_theta2,1.2", "lowest_theta2,6")), "above lowest_theta2"),
        (dict(dice_csv=("950,Gt C", "950,ppm")), 'cannot convert "ppm"'),
        (dict(dual_csv=("target_year,2030", "target_year,2030.5")), "not a whole year"),
        (dict(dual_paths_csv=("baseline,2027", "baseline,2031")), "after 2024 and before 2030"),
        (dict(dual_paths_csv=("baseline", "../base line")), "names a file for Dynare"),
        (dict(bank_policies_csv=("brown_penalty", "carbon_tax")), "cases that the runs add"),
        (dict(growth_mod=("model;", "parameters new;\nmodel;")), 'has no row for "new"'),
        (dict(growth_mod=("model;", "beta = 0.9;\nmodel;")), r"0.99 here, but growth.mod, line"),
        (dict(growth_mod=("A(+1)", "B(+1)")), r'growth.mod, line \d+: .*"B"'),
    ],
)
def test_fault_is_named_with_its_place(edited, changes, message):
    with pytest.raises(InputError, match=message):
        edited(**changes)


def test_model_file_needs_what_the_runs_read(edited):
    text = (dsge.MODEL_FILES / "dice.mod").read_text()
    (edited.folder / "dice.mod").write_text(text.replace("avoided", "saved"))
    with pytest.raises(InputError, match='policy = 0: has no exogenous variable "avoided"'):
        edited()


@pytest.mark.parametrize("name", ["banks.mod", "bank.MOD", "bank.mod.txt", "banks.csv"])
def test_misspelt_file_does_not_leave_the_shipped_one_in_force(edited, name):
    (edited.folder / name).write_text("")
    with pytest.raises(InputError, match=f'{name}.*Did you mean "bank'):
        edited()


def test_faults_of_files_and_tables_come_together(edited):
    with pytest.raises(InputError) as error:
        edited(growth_mod=("A(+1)", "B(+1)"), bank_csv=("beta,0.99", "beta,99"))
    assert len(error.value.problems) == 2


def test_no_shipped_parameter_is_stated_twice(dsge_inputs):
    for model in dsge.MODELS:
        text = (dsge.MODEL_FILES / f"{model}.mod").read_text()
        rows = (SHIPPED / "dsge" / f"{model}.csv").read_text().splitlines()[1:]
        assert not [row for row in rows if f"\n{row.partition(',')[0]} =" in text]
