"""The stock-flow consistent models in the default pipeline's outputs."""

from dataclasses import replace

import pandas as pd
import pytest

from ddplink.data import InputError
from ddplink.workflow.check import check
from ddplink.workflow.config import configuration
from ddplink.workflow.iamc import iamc_table
from ddplink.workflow.report import sfc
from ddplink.workflow.report.blocks import Charts, Details, Paragraph, Table
from ddplink.workflow.report.view import RunView


@pytest.fixture(scope="module")
def iamc(finished_run):
    return pd.read_csv(finished_run / "iamc.csv")


def row(iamc, model, scenario, variable):
    rows = iamc.set_index(["Model", "Scenario", "Variable"]).drop(columns=["Region", "Unit"])
    return rows.loc[f"ddplink {model}", scenario, variable].rename(int).dropna()


def blocks(results, iamc, kind, matrix_year=None):
    settings = results.manifest["configuration"] | {"sfc": {"matrix_year": matrix_year}}
    changed = replace(results, manifest={"configuration": settings})
    return [b for b in sfc.section(RunView(changed, iamc)).blocks if isinstance(b, kind)]


def test_every_run_closes_and_has_its_model_file(results, finished_run):
    runs = results.macro["sfc"]
    assert {"published/ecological/wage", "linked/DDP/energy-recalibrated"} <= set(runs)
    for path, run in runs.items():
        assert run["leak"].max() < 1e-9
        assert "@#" not in (finished_run / f"macro/sfc/{path}.mod").read_text(encoding="utf-8")


def test_ddp_is_reported_against_ref_as_far_as_each_model_can_go(iamc):
    for model in ("sfc-ecological", "sfc-new-keynesian"):
        ddp, reference = (row(iamc, model, s, "Emissions to Air") for s in ("DDP", "REF"))
        assert list(ddp.index) == [2020, 2025, 2030, 2035]
        assert ddp[2035] < reference[2035]
    effect = row(iamc, "sfc-energy-recalibrated", "DDP", "GDP|Relative Change")
    assert effect[2025] == pytest.approx(0, abs=0.01)
    assert -10 < effect[2030] < 0


def test_the_recalibrated_base_year_is_near_the_linked_one(iamc):
    for ours, theirs in (
        ("GDP|MER", "GDP|MER"),
        ("Emissions|CO2", "Emissions|CO2|Energy"),
        ("Energy Consumption", "Primary Energy Equivalent"),
    ):
        found = row(iamc, "sfc-energy-recalibrated", "REF", ours)[2020]
        assert found == pytest.approx(row(iamc, "linked", "REF", theirs)[2020], rel=0.015)


def test_withheld_years_are_in_neither_the_table_nor_the_charts(results, iamc):
    run = results.macro["sfc"]["linked/REF/energy"]
    last = run.attrs["last_year"]
    assert row(iamc, "sfc-energy", "REF", "GDP|MER").index.max() <= last < 2035
    charts = [chart for group in blocks(results, iamc, Charts) for chart in group.charts]
    traces = [trace for chart in charts for trace in chart.figure["data"]]
    assert max(max(t["x"]) for t in traces if t["name"] == "sfc-energy") == last
    assert charts[0].figure["data"][0]["name"] == "linked CGE"
    cells = [cell for table in blocks(results, iamc, Table) for r in table.rows for cell in r]
    assert f"{last + 1}: {run.attrs['withheld']}" in cells


def test_the_matrices_are_those_of_the_chosen_year(results, iamc):
    tables = {d.summary: d.table for d in blocks(results, iamc, Details, matrix_year=2035)}
    table = tables["sfc-ecological under REF: transactions"]
    gdp = results.macro["sfc"]["linked/REF/ecological"]["gdp_value"].loc[2035].item()
    assert table.rows[0][:2] == ["GDP", f"\N{MINUS SIGN}{gdp:,.0f}"]
    assert set(table.rows[-1][1:]) == {r[-1] for r in table.rows} == {"0"}
    assert "sfc-energy under REF: transactions" not in tables
    assert "withheld for sfc-energy under REF" in blocks(results, iamc, Paragraph, 2035)[-1].text


def test_the_section_serves_ref_alone_and_is_left_out_with_its_models(results):
    alone = replace(results, scenarios={"REF": results.scenarios["REF"]})
    iamc = iamc_table(alone)
    assert not any("DDP" in paragraph.text for paragraph in blocks(alone, iamc, Paragraph))
    assert sfc.section(RunView(replace(alone, macro={}), iamc)) is None


@pytest.mark.parametrize(
    ("horizon", "year", "key"), [(2019, None, "sfc.horizon"), (2030, 2035, "sfc.matrix_year")]
)
def test_years_out_of_range_are_refused(horizon, year, key, small_data):
    with pytest.raises(InputError, match=f"{key} must be a year from 2020"):
        check(
            configuration(
                {"run.data": small_data, "sfc": {"horizon": horizon, "matrix_year": year}}
            )
        )
