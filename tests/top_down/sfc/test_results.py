"""Nothing leaks, and years that cannot be believed are withheld."""

import pytest

from ddplink.data import SolveError
from ddplink.top_down import sfc


def test_every_row_and_column_closes_in_every_experiment(models, solved):
    for name, model in models.models.items():
        baseline = solved(name, "baseline", withhold=False)
        for experiment, setup in model.experiments.items():
            if setup.baseline:
                run = sfc.solve(models, name, experiment, reference=baseline, withhold=False)
            else:
                run = solved(name, experiment, withhold=False)
            assert run.attrs["last_year"] == 2035
            assert run["leak"].max() < 1e-12
            assert all("unit" in run[variable].attrs for variable in run)
            for matrix in (run["balance_sheet"], run["transactions"]):
                assert abs(matrix).max() > 1e5
                for line in matrix.dims[:2]:
                    assert (abs(matrix.sum(line)) < 1e-9 * run["gdp_value"]).all()


def test_a_broken_equation_stops_the_run_and_names_the_leak(edited):
    edited("accounts/households.mod", "YD_g - T_h - SC", "YD_g - 0.9999*T_h - SC")
    edited("accounts/government.mod", "IFS_g + Z_g;", "IFS_g;")
    models = sfc.load(edited("empirical/materials.mod", "DMC + BI_in", "DMC + 0.9999*BI_in"))
    with pytest.raises(SolveError, match="do not close in 2020") as caught:
        sfc.solve(models, "ecological")
    message = str(caught.value)
    assert 'transactions, column "Households"' in message
    assert 'balance "Banks\' budget"' in message
    assert 'balance sheet, column "Government"' in message
    assert 'balance "Materials"' in message
    assert "Firms" not in message and "Energy" not in message


def test_years_from_the_first_breach_are_withheld_with_the_reason(solved):
    run = solved("energy", "net_zero")
    whole = solved("energy", "net_zero", withhold=False)
    first = (whole["unemployment"].to_series() > 0.15).idxmax()
    assert run.attrs["last_year"] == first - 1
    assert "Unemployment rate" in run.attrs["withheld"]
    assert "above the bound of 0.15" in run.attrs["withheld"]
    for name in ("gdp", "value", "balance_sheet", "transactions"):
        assert run[name].sel(year=slice(first, None)).isnull().all()
        assert run[name].sel(year=first - 1).equals(whole[name].sel(year=first - 1))


def test_an_experiment_ends_with_its_baseline(solved):
    baseline, run = (solved("energy", e) for e in ("baseline", "green_subsidies"))
    assert run.attrs["last_year"] == baseline.attrs["last_year"] < 2035
    assert "baseline" in run.attrs["withheld"]


def test_a_warning_withholds_nothing(solved):
    run = solved("ecological", "baseline")
    year = (run["value"].sel(symbol="G").to_series() < 0).idxmax()
    assert run.attrs["warnings"].startswith(f"{year}: International reserves at -")
    assert (run.attrs["last_year"], run.attrs["withheld"]) == (2035, "")


@pytest.mark.parametrize("year", [2020, 2023])
def test_a_year_without_a_solution_withholds_the_rest(models, year):
    run = sfc.solve(models, "ecological", paths={"POP": {year: -1}})
    assert run.attrs["last_year"] == year - 1
    assert "no solution" in run.attrs["withheld"]
    assert run["gdp"].count() == year - 2020


def test_an_opening_year_that_cannot_be_calibrated_withholds_every_year(models):
    run = sfc.solve(models, "energy", "below_2c", parameters={"Gamma_re0": -0.1})
    assert run["gdp"].isnull().all()
    assert "cannot be calibrated" in run.attrs["withheld"]
