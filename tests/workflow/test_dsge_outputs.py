"""The DSGE job's results, in the IAMC table and the report."""

from dataclasses import replace

import numpy as np
import pytest
import xarray as xr

from ddplink.data import SHIPPED, InputError, SolveError
from ddplink.linking import dsge as linked
from ddplink.top_down import dsge
from ddplink.workflow import layout, store
from ddplink.workflow.iamc import iamc_table
from ddplink.workflow.jobs import dsge as job
from ddplink.workflow.report.dsge import section
from ddplink.workflow.report.view import RunView
from ddplink.workflow.sources import Sources


@pytest.fixture(scope="module")
def table(results):
    return iamc_table(results)


def row(table, model, variable):
    rows = table.set_index(["Model", "Scenario", "Variable"]).drop(columns=["Region", "Unit"])
    return rows.loc[f"ddplink {model}", "DDP", variable]


def text(results):
    blocks = section(RunView(results, iamc_table(results))).blocks
    return " ".join(block.text for block in blocks if block.kind == "paragraph")


def with_runs(results, changes):
    return replace(results, macro={"dsge": {**results.macro["dsge"], **changes}})


def test_each_model_has_rows(table):
    assert {f"ddplink dsge-{model}" for model in linked.MODELS} <= set(table["Model"])


def test_models_follow_the_linked_emissions(results, table):
    own, reference = (
        results.scenarios[name].linked.energy["emissions"].sel(emission=["CO2", "CO2_process"])
        for name in ("DDP", "REF")
    )
    change = 100 * (
        own.sum(["emission", "technology"]) / reference.sum(["emission", "technology"]) - 1
    )
    assert row(table, "dsge-bank", "Emissions Change|CO2").tolist() == pytest.approx(
        change.values, abs=1e-4
    )
    growth = 1 + row(table, "linked", "GDP|Relative Change") / 100
    intensity = (100 + change.values) / growth
    assert row(table, "dsge-dual", "Carbon Intensity Cap").tolist() == pytest.approx(
        intensity.tolist()
    )


def test_planners_steady_state_stands_in_one_year(table):
    assert row(table, "dsge-heutel", "Planner|Abatement").dropna().index.tolist() == [2025]


def test_report_gives_the_tables_figures(results, table):
    tax = row(table, "dsge-bank", "Price|Carbon")[2060]
    assert f"The tax that gives the cut is {tax:,.0f} yuan a tonne in 2060" in text(results)


def test_each_run_has_a_file_for_dynare(finished_run):
    folder = finished_run / layout.macro("dsge")
    assert all(list(result.with_suffix("").glob("*.mod")) for result in folder.rglob("*.nc"))


@pytest.mark.parametrize("key", ["linked/DDP/bank", "published/bank"])
def test_failure_is_explained(results, key):
    failed = with_runs(results, {key: xr.Dataset(attrs={"failure": "No path."})})
    assert "no result. No path." in text(failed)
    models = set(iamc_table(failed).query("Scenario == 'DDP'")["Model"])
    assert ("ddplink dsge-bank" in models) == key.startswith("published")


def test_report_stops_at_the_last_year_that_a_model_can_take(results):
    reference, policy = (results.scenarios[name].linked for name in ("REF", "DDP"))
    emissions = policy.energy["emissions"]
    removing = policy.energy.assign(emissions=emissions.where(emissions["year"] < 2060, -emissions))
    inputs, pathway = dsge.load(), replace(policy, energy=removing)
    runs = {f"linked/DDP/{m}": linked.solve(inputs, m, pathway, reference) for m in linked.MODELS}
    withheld = with_runs(results, runs)
    said = text(withheld)
    assert "In 2055 intensity is capped" in said
    assert "n/a" not in said
    assert said.count("on are withheld") == 3
    assert np.isnan(row(iamc_table(withheld), "dsge-bank", "Price|Carbon")[2060])


def test_reference_alone_and_no_dsge_at_all(results):
    alone = replace(results, scenarios={"REF": results.scenarios["REF"]})
    assert "ran only as published" in text(alone)
    without = replace(results, macro={})
    assert section(RunView(without, iamc_table(without))) is None


def test_job_goes_on_without_a_solution_whatever_the_scenario_is_called(
    results, tmp_path, monkeypatch
):
    def unsolvable(*_, **__):
        raise SolveError("No steady state.")

    monkeypatch.setattr(dsge, "solve", unsolvable)
    monkeypatch.chdir(tmp_path)
    for name in ("REF", "published"):
        store.write_pathway(results.scenarios["REF"].linked, tmp_path / name)
    job.published(Sources())
    job.linked(Sources(), ["REF", "published"])
    folder = tmp_path / layout.macro("dsge")
    assert store.read_dataset(folder / "published/bank.nc").attrs["failure"] == "No steady state."
    assert "nothing to fit" in store.read_dataset(folder / "linked/published/heutel.nc").failure
    runs = {f"linked/DDP/{p.stem}": store.read_dataset(p) for p in folder.glob("linked/*/*.nc")}
    assert "output is level with REF" in text(with_runs(results, runs))


def test_check_reads_the_users_model_file(tmp_path):
    (tmp_path / "dual.mod").write_text("var Y;\nmodel; Y = X; end;")
    with pytest.raises(InputError, match=r"dual\.mod, line 2"):
        dsge.load((tmp_path, SHIPPED / "dsge"))
