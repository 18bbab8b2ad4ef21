import csv
import subprocess
import sys

import pytest
from pytest import approx

from ddplink.data.derive import cge_emissions
from ddplink.data.errors import InputError
from ddplink.data.reader.files import SHIPPED
from ddplink.top_down import cge


def test_unbalanced_sam_is_refused_with_accounts_and_amounts(load_edited):
    with pytest.raises(InputError) as refusal:
        load_edited("sam.csv", "\nAGRI,FTPMF,", "\nCOAL,government,10,billion CNY,x\nAGRI,FTPMF,")
    coal, government, advice = refusal.value.problems
    assert "COAL is out of balance by 10 billion CNY" in coal
    assert "government is out of balance by -10 billion CNY" in government
    assert "--balance" in advice


@pytest.mark.parametrize(
    ("file_name", "old", "new", "message"),
    [
        ("sam.csv", "\nlabour,AGRI,", "\nlabour,government,", "government cannot pay labour"),
        ("sam.csv", "\nAGRI,FTPMF,", "\nAGRI,FTPMF,-", "cannot be negative"),
        ("elasticities.csv", "armington,,2", "armington,,-2", "-2 is below 0"),
        ("elasticities.csv", "armington,,2", "armington,COAL,2", 'no "armington" for AGRI'),
        ("elasticities.csv", "armington,,2", "armington,COLA,2", 'Did you mean "COAL"'),
        ("elasticities.csv", "armington,,2", "output,COAL,2", 'no row for "armington"'),
        ("capital.csv", "5.2,%", "5.2,1", "above 0.99"),
        ("settings.csv", "last_year,2060", "last_year,2010", "before the base year"),
        ("settings.csv", "last_year,2060", "last_year,2060.5", "not a whole year"),
        ("paths.csv", "household_saving,2020,1,", "household_saving,2020,0.4,", "must be 1"),
        ("equipment.csv", ",OTHMF,0.6", ",OTHMF,0.7", "sum to 1.1"),
        ("feedstock.csv", "COAL,PETRO", "MINE,PETRO", 'unknown good "MINE"'),
        ("energy_goods.csv", "COAL,coal", "COAL,oil", "households buy no coal"),
        ("closure.csv", "capital,fixed", "capital,mobil", 'row 2.*Did you mean "mobile"'),
        ("closure.csv", "capital,fixed", "labour,fixed", 'unknown setting "labour"'),
        ("employment.csv", "AGRI,207.72", "AGRI,0", "nobody for AGRI"),
        ("emissions.csv", "coal,households", "coal,homes", 'unknown buyer "homes"'),
    ],
)
def test_bad_table_is_refused(load_edited, file_name, old, new, message):
    with pytest.raises(InputError, match=message):
        load_edited(file_name, old, new)


def test_misspelt_file_is_refused(tmp_path):
    (tmp_path / "elasticity.csv").write_text("parameter,value,unit,source\n")
    with pytest.raises(InputError, match=r"elasticities\.csv"):
        cge.load([tmp_path, SHIPPED / "cge"])


def test_a_sectors_own_row_overrides_the_general_one(load_edited):
    inputs = load_edited("elasticities.csv", "armington,,2", "armington,COAL,3,1,x\narmington,,2")
    assert inputs.elasticities["armington"]["COAL"] == 3
    assert inputs.elasticities["armington"]["GAS"] == 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"carbon_tax": {2030: -1}}, "0 or more"),
        ({"carbon_tax": {2030: float("nan")}}, "0 or more"),
        ({"co2_cap": {2060: float("inf")}}, "leave the year out"),
        ({"carbon_revenue": "production_tax"}, 'Did you mean "production_taxes"'),
        ({"coverage": ["ELECT", "METALS"]}, 'Did you mean "METAL"'),
        ({"coverage": "ELECT"}, "must be a list"),
        ({"coverage": []}, "names no buyer"),
        ({"tariff_scale": {2030: -1}}, "0 or more"),
        ({"co2_cap": {2070: 100}}, "leaves out 2070"),
    ],
)
def test_bad_policy_is_refused(china, arguments, message):
    with pytest.raises(InputError, match=message):
        cge.solve(china, cge.Policy(**arguments))


def test_short_reference_is_refused(china, baseline):
    with pytest.raises(InputError, match="covers 2020 to 2060"):
        cge.solve(china, reference=baseline.sel(year=slice(2020, 2050)))


def test_loading_does_not_import_the_solver():
    code = "import sys; from ddplink.top_down import cge; cge.load(); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"casadi", "scipy", "xarray", "pint"} & set(modules)


def test_the_closures_choices_import_no_large_library():
    code = "import sys, ddplink.top_down.cge.closure; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"casadi", "numpy", "pandas", "xarray"} & set(modules)


def test_shipped_emissions_are_the_energy_balances(shared):
    """Fuel by fuel, the balance gives the Energy Institute's 9,931 Mt within 5%."""
    folder = shared / "sources" / "energy"
    co2 = cge_emissions.emissions(
        folder / "nbs_energy_balance_2020.csv", folder / "nbs_industry_final_energy_2020.csv"
    )
    assert co2.sum() == approx(9931, rel=0.05)
    with (SHIPPED / "sam" / "emissions.csv").open(encoding="utf-8") as file:
        rows = {(row["fuel"], row["division"]): float(row["value"]) for row in csv.DictReader(file)}
    assert rows == approx(co2[co2 >= 0.0005].to_dict(), abs=0.0006)
