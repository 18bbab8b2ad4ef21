"""Every table in shared/reference/dsge, which Dynare 5.3 computed from other model files."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from ddplink.top_down import dsge

REFERENCE = Path(__file__).parents[4] / "shared" / "reference" / "dsge"
LABELS = {"case", "shock", "period", "start", "parameters", "tau", "theta1", "erow", "year"}

pytestmark = pytest.mark.skipif(not REFERENCE.is_dir(), reason="needs shared/reference/dsge")


def reference(name):
    return pd.read_csv(REFERENCE / f"{name}.csv")


@pytest.fixture
def agree(record_property):
    """Holds an array equal to every figure of some reference rows."""

    def check(ours, rows, time="period"):
        names = [name for name in rows if name not in LABELS]
        dates = {time: rows["period"].to_numpy()} if "period" in rows else {}
        found = ours.sel(variable=names, **dates).transpose(..., "variable").to_numpy()
        gap = np.abs(found - rows[names].to_numpy()).max()
        record_property("gap", float(gap))
        assert gap < 1e-7

    return check


def test_growth(published, agree):
    result = published("growth")
    agree(result["steady"], reference("growth_steady"))
    agree(result["irf"].sel(shock="eA"), reference("growth_irf"), "horizon")
    agree(result["path"], reference("growth_transition"))


def test_heutel(published, agree):
    result = published("heutel")
    for case, rows in reference("heutel_steady").groupby("case"):
        agree(result["steady"].sel(case=case), rows)
    for case, rows in reference("heutel_irf").groupby("case"):
        agree(result["irf"].sel(case=case, shock="eA"), rows, "horizon")
    agree(result["path"].sel(case="policy_on"), reference("heutel_transition"))


def test_baby_dice(published, edited, agree):
    dearer = edited(dice_csv=("theta1,0.03,", "theta1,0.035,"))
    results = {0.03: published("dice"), 0.035: dsge.solve(dearer, "dice")}
    for table, name in (("dice_steady", "steady"), ("dice_transition", "path")):
        for (theta1, case), rows in reference(table).groupby(["theta1", "case"]):
            agree(results[theta1][name].sel(case=case), rows)


def test_dual_control(dsge_inputs, published, agree):
    result, model = published("dual"), dsge_inputs.models["dual"]
    for (tau, mu), rows in reference("dual_steady").groupby(["tau", "mu"]):
        agree(model.with_parameters({"tau": tau}).steady_state({"mu": mu}).to_xarray(), rows)
    for shock, rows in reference("dual_irf").groupby("shock"):
        agree(result["irf"].sel(shock=shock), rows, "horizon")
    for (start, case), rows in reference("dual_transition").groupby(["start", "case"]):
        agree(result["path"].sel(start=start.replace("K4.5", "script"), case=case), rows)


def test_authors_recursion_obeys_our_equations_but_leaves_the_saddle_path(
    dsge_inputs, published, agree
):
    """Given only its capital in 2024 and its consumption and rent in 2031, the years between."""
    model = dsge_inputs.models["dual"].with_parameters({"tau": 1, "chi": 0.6 * 4.5**2 / 0.55**2})
    for case, rows in reference("dual_forward_recursion").groupby("case"):
        rows = rows.assign(period=rows["year"] - 2024)
        years, solved = rows.set_index("year"), published("dual")["path"].sel(start="script")
        # Any pair of 2031 that satisfies the Euler equation will do.
        end = {"C": years["C"][2030], "r": 1 / 0.97 - 0.9}
        cap = solved.sel(case=case, variable="mu", period=range(1, 7)).to_numpy()
        path = model.perfect_foresight(6, {"mu": cap}, initial={"K": 4.5}, terminal=end)
        agree(path.rename_axis(columns="variable").stack().to_xarray(), rows[1:])
        growth = (0.97 * (0.9 + path["r"][1])) ** 0.5
        assert path["C"][1] / growth == pytest.approx(0.55)
        assert years["Y"][2030] > 1.25 * solved.sel(case=case, variable="Y", period=6)


def test_banks(dsge_inputs, published, agree):
    result, model = published("bank"), dsge_inputs.models["bank"]
    values = reference("bank_parameters").set_index("parameters")
    assert {name: model.parameters[name] for name in values} == pytest.approx(
        values.loc["unrounded"].to_dict(), rel=1e-14
    )
    for (parameters, case), rows in reference("bank_steady").groupby(["parameters", "case"]):
        policy = rows.iloc[0][["taue", "taub", "taug"]].astype(float)
        agree(model.with_parameters(values.loc[parameters]).steady_state(policy).to_xarray(), rows)
        if parameters == "unrounded":
            agree(result["steady"].sel(case=case), rows)
    agree(result["irf"].sel(shock="epsA"), reference("bank_irf"), "horizon")
    agree(result["path"].sel(case="carbon_tax"), reference("bank_transition"))
