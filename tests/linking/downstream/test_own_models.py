"""A user's model file on pathways made by hand."""

from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml

from ddplink import linking, workflow
from ddplink.data import InputError, SolveError
from ddplink.linking import own_models
from ddplink.linking.own_models import OwnModel
from ddplink.workflow.config.yaml_files import validated
from ddplink.workflow.outputs import store
from ddplink.workflow.outputs.iamc.macro import own_model_rows
from ddplink.workflow.report.sections.dsge import own_models as section

EXAMPLE = Path(workflow.__file__).parent / "examples" / "own_mod"
PERIODS, YEARS = [2020, 2025, 2030], np.arange(2020, 2031)
STATIC = "var y; varexo x; model; y = x; end;"
BACKWARD = "var k; varexo x; parameters rho; rho = 0.5; model; k = rho*k(-1) + x; end;"
FORWARD = "var q; varexo x; parameters b; b = 0.5; model; q = b*q(+1) + x; end;"


def pathway(price=(0, 0, 0), cut=0.0):
    """GDP rises from 100,000 by 1,000 a year. `cut` comes off the coal and CO2 of 2030."""
    left = np.array([1, 1, 1 - cut])
    exchange = xr.Dataset(
        {
            "carbon_price": ("year", np.array(price, float)),
            "emissions": (("account", "emission", "year"), [np.outer([40, 10, 7], left)] * 2),
            "energy_use": (("account", "carrier", "year"), [np.outer([30, 0], left)] * 2),
            "population": ("year", [1400.0, 1400, 1330]),
        },
        {
            "year": PERIODS,
            "emission": ["CO2", "CO2_process", "SO2"],
            "carrier": ["coal", "hydrogen"],
        },
    )
    economy = xr.Dataset({"gdp": ("year", 1e5 + 1e3 * (YEARS - 2020))}, {"year": YEARS})
    return linking.Pathway(xr.Dataset(), economy, exchange, pd.DataFrame(), pd.DataFrame())


REF, POLICY = pathway(price=(0, 10, 10)), pathway(price=(0, 10, 110), cut=0.5)


@pytest.fixture
def own(tmp_path):
    def settings(text, feed="carbon_price", **keys):
        (file := tmp_path / "my model.mod").write_text(text, encoding="utf-8")
        return validated(OwnModel, {"file": file, "paths": {"x": feed}, **keys}, "configuration")

    return settings


@pytest.fixture(scope="module")
def example():
    keys = yaml.safe_load((EXAMPLE / "config.yaml").read_text())["models"]["abatement"]
    return OwnModel.model_validate(keys | {"file": EXAMPLE / keys["file"]})


def solved(model, scenario=POLICY, save_in=None):
    return own_models.solve("mine", model, scenario, REF, save_in)


def test_example_builds_ahead_of_the_price(example):
    """The extra price is 20 yuan in 2026, and rises by 20 a year to 100 from 2030 on."""
    final = 0.95 * 100 / (1 - 0.95**2)
    q_2026 = 0.95 * (40 + 60 * 0.95**2 + 80 * 0.95**4) + 0.95**6 * final
    q_2027 = 0.95 * (60 + 80 * 0.95**2) + 0.95**4 * final
    result = solved(example)
    assert result["year"].values.tolist() == list(range(2025, 2031))
    assert result["q"].loc[[2025, 2026, 2030]].values == pytest.approx([0, q_2026, final])
    assert result["k"].loc[2027] == pytest.approx((0.95 * q_2026 + q_2027) / 80)
    assert result["share"].loc[2030] == pytest.approx(100 * final**2 / 160 / 1.1e8)
    assert result["tax"].values == pytest.approx([0, 20, 40, 60, 80, 100])
    assert result["share"].attrs["unit"] == "% of GDP"
    assert not solved(example, REF)["k"].any()


def test_settings_survive_the_manifest(own, tmp_path, monkeypatch):
    own(BACKWARD)
    monkeypatch.chdir(tmp_path)
    model = OwnModel(file="my model.mod", paths={"x": "gdp"}, initial={"k": "1e-3"})
    assert model.file == tmp_path / "my model.mod"
    assert OwnModel.model_validate(model.model_dump(mode="json")) == model


@pytest.mark.parametrize(
    ("feed", "in_2028", "unit"),
    [
        ("carbon_price", 70, "CNY/t CO2"),
        ("co2", 70, "Mt CO2/yr"),
        (dict(path="co2", form="ratio"), 0.7, "1"),
        (dict(path="gdp", form="index"), 1.08, "1"),
        (dict(path="population", scale=0.01, offset=-14), -0.42, "model units"),
        (dict(path="energy_use", item="coal", form="difference"), -18, "PJ/yr"),
    ],
)
def test_each_form_of_a_path(own, feed, in_2028, unit):
    result = solved(own(STATIC, feed))
    assert result["y"].loc[2028] == result["x"].loc[2028] == pytest.approx(in_2028)
    assert (result["x"].attrs["unit"], result["y"].attrs["unit"]) == (unit, "model units")


def test_the_model_rests_in_the_year_before_the_first(own):
    result = solved(own(BACKWARD, first_year=2026, parameters={"rho": 0.8}))
    assert result["k"].loc[[2025, 2026]].values == pytest.approx([10 / 0.2, 0.8 * 50 + 30])


def test_a_year_is_the_mean_of_its_periods(own, tmp_path):
    result = solved(own(BACKWARD, periods_a_year=2), save_in=tmp_path / "out")
    assert result["k"].loc[2021] == pytest.approx((2 + 3) / 2)
    assert (tmp_path / "out" / "paths.csv").read_text().split()[:5] == [
        *("period,year,k,x", "0,2020,0.0,0.0", "1,2021,2.0,2.0", "2,2021,3.0,2.0"),
        "3,2022,5.5,4.0",
    ]


def test_a_model_with_all_its_initial_values_needs_no_steady_state(own):
    result = solved(own(BACKWARD, "co2", parameters={"rho": 1}, initial={"k": 7}))
    assert result["k"].loc[[2020, 2022]].values == pytest.approx([7, 207])


def test_a_slow_model_is_given_the_time_to_settle(own):
    """q sums a stock that closes 1% of its gap a year."""
    text = "var k q; varexo x; model; k = 0.99*k(-1) + 0.01*x; q = 0.99*q(+1) + k; end;"
    result = solved(own(text, "co2", initial={"k": 0}), REF)
    assert result["q"].loc[2021] == pytest.approx(100 / 0.01 - 99 / (1 - 0.99**2), rel=1e-8)


def test_a_path_that_hangs_on_the_horizon_is_no_result(own, tmp_path):
    solved(own(FORWARD), save_in=tmp_path)
    slow = "var k q; varexo x; model; k = 0.999*k(-1) + x; q = 1.001*q(+1) + k; end;"
    with pytest.raises(SolveError, match=r"depends on when the steady state.* moves q\."):
        solved(own(slow), save_in=tmp_path)
    assert not (tmp_path / "paths.csv").exists()


def test_a_model_without_a_path_says_why(own):
    text = "var y; varexo x; model; y^2 = 50 - x; end; initval; y = 7; end;"
    with pytest.raises(SolveError, match=r"my model\.mod, line 1"):
        solved(own(text))


def test_one_path_of_many_is_noted(own):
    assert solved(own(FORWARD)).attrs["note"] == ""
    assert "indeterminacy" in solved(own(FORWARD, parameters={"b": 1.1})).attrs["note"]


def test_files_are_those_that_are_included(own, tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts" / "a.inc").write_text('@#include "b.inc"')
    (tmp_path / "b.inc").write_text(STATIC)
    model = own('@#include "parts/a.inc"\n@#if 0\n@#include "unused.inc"\n@#endif')
    assert own_models.files(model) == [model.file, tmp_path / "parts/a.inc", tmp_path / "b.inc"]


@pytest.mark.parametrize(
    ("feed", "keys", "message"),
    [
        ("carbon_prize", {}, 'paths.x.path: unknown path "carbon_prize". Did you mean "carbon_pr'),
        ("tax", {}, "Choose from: carbon_price, co2"),
        (dict(path="gdp", scael=2), {}, 'Did you mean "scale"'),
        ("energy_price", {}, "needs an item: the name of a good"),
        (dict(path="gdp", item="coal"), {}, "gdp has no items"),
        (dict(path="extra_cost", form="ratio"), {}, "zero in the reference"),
        ("gdp", dict(file="absent.mod"), "absent.mod: no such file"),
        ("gdp", dict(periods_a_year=0), "periods_a_year"),
    ],
)
def test_faulty_settings_are_refused(own, feed, keys, message):
    with pytest.raises(InputError, match=message):
        own(STATIC, feed, **keys)


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        (FORWARD, dict(paths={"X": "gdp"}), r'\.paths: unknown exogenous variable "X". Did you'),
        (FORWARD, dict(paths={"b": "gdp"}), r'"b" \(my model.mod, line 1\) is no exogenous'),
        (FORWARD, dict(parameters={"B": 1}), 'unknown parameter "B". Did you mean "b"'),
        (FORWARD, dict(initial={"q": 1}), "is no lagged endogenous variable"),
        (FORWARD.replace("b = 0.5;", ""), {}, "these parameters have no value: b"),
        (FORWARD.replace("q(+1)", "r(+1)"), {}, 'line 1: unknown name "r"'),
        (BACKWARD + "histval; k(0) = 1; end;", {}, "does not read histval"),
        (STATIC.replace("y", "year"), {}, '"year" is a column of the results'),
        *(
            (f"var y; varexo x e; model; y = x + e; end; {block}", {}, 'hold "e" at its initval')
            for block in ("endval; e = 1; end;", "shocks; var e; periods 1; values 1; end;")
        ),
    ],
)
def test_check_refuses_what_does_not_fit_the_file(own, text, keys, message):
    with pytest.raises(InputError, match=rf"^models\.mine.*{message}"):
        own_models.check("mine", own(text, **keys))


@pytest.mark.parametrize(("name", "message"), [("Bank", "shipped"), ("../up", "of a folder")])
def test_check_refuses_a_name(own, name, message):
    with pytest.raises(InputError, match=message):
        own_models.check(name, own(STATIC))


def test_check_knows_the_links_years_and_items(own, inputs):
    model = own(STATIC, dict(path="energy_use", item="cole"), first_year=2020)
    with pytest.raises(InputError, match=r'(?s)from 2021 to 2040.*Did you mean "coal"'):
        own_models.check("mine", model, inputs)


def test_every_offered_path_is_in_a_linked_pathway(own, reference):
    items = {"energy_use": "coal", "energy_price": "ELECT"}
    paths = {path: dict(path=path, item=items.get(path)) for path in own_models.SOURCES}
    text = f"var y; varexo {' '.join(paths)}; model; y = {' + '.join(paths)}; end;"
    base = own_models.solve("all", own(text, paths=paths), reference, reference).sel(year=2020)
    assert base["energy_use"] == base["primary_energy"] == pytest.approx(2.5 * 16_000 + 600)
    assert base["co2"] == pytest.approx(4060)
    assert base["population"] == 1400


@pytest.mark.parametrize(
    ("feed", "message"),
    [
        ("consumption", 'no path "consumption".* It has: carbon_price, co2, energy_use, pop'),
        (dict(path="carbon_price", form="ratio"), "reference's carbon_price is not above zero in"),
        (dict(path="energy_use", item="hydrogen", form="index"), "not above zero in 2020"),
        (dict(path="energy_use", item="oil"), 'unknown carrier "oil"'),
    ],
)
def test_a_path_that_the_run_lacks_is_bad_input(own, feed, message):
    with pytest.raises(InputError, match=rf"models\.mine\.paths\.x.*{message}"):
        solved(own(STATIC, feed))


def test_a_users_economy_gives_gdp_by_period(own):
    by_period = replace(POLICY, economy=POLICY.economy.sel(year=PERIODS))
    assert solved(own(STATIC, "gdp"), by_period)["y"].loc[2023] == pytest.approx(103_000)


def test_stored_results_reach_the_iamc_table_and_the_report(own, tmp_path):
    text = "var GDP (long_name='<b>产出</b> [bn]'); varexo x; model; GDP = 2*x; end;"
    feed = dict(path="carbon_price", form="difference", offset=1)
    store.write_dataset(solved(own(text, feed, first_year=2026)), tmp_path / "DDP.nc")
    runs = {
        "mine/DDP": store.read_dataset(tmp_path / "DDP.nc"),
        "mine/REF": xr.Dataset(attrs={"failure": "It has none."}),
    }
    [(model, rows)] = own_model_rows(runs, "DDP", PERIODS)
    assert (model, rows[0].variable, rows[0].unit) == ("ddplink dsge-mine", "Endogenous|GDP", "bn")
    np.testing.assert_equal(rows[0].values, [np.nan, 2, 202])
    assert list(own_model_rows(runs, "REF", PERIODS)) == [(model, [])]

    results = SimpleNamespace(macro={"own": runs})
    run = SimpleNamespace(results=results, scenarios=["REF", "DDP"], last=2030)
    _, said, charts, details, failure = section(run).blocks
    assert "x = 1 + (carbon_price - the reference's)" in said.text
    assert charts.charts[0].caption == "mine: <b>产出</b>"
    assert details.table.rows[0] == ("GDP", "<b>产出</b>", "bn", "202")
    assert failure.text == "mine, REF: no result. It has none."
    results.macro = {}
    assert section(run) is None
