"""The folder of a release's run on the small model opens whole, and can be run into again."""

import json
import os
import shutil
import time

import pandas as pd
import pytest
import xarray as xr
from pytest import approx

WIND = {"table": "energy/parameters", "where": {"technology": "wind"}}


def iamc(folder, model="ddplink linked"):
    table = pd.read_csv(folder / "iamc.csv")
    return table[table["Model"] == model].set_index(["Scenario", "Variable"])


def results(folder):
    """Return the time of each file that is not hidden, by its path in the folder."""
    names = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {
        name.as_posix(): (folder / name).stat().st_mtime_ns
        for name in names
        if not any(part.startswith(".") for part in name.parts)
    }


def test_the_netcdf_files_open_whole_and_agree_with_the_iamc_table(written):
    run = written / "run"
    opened = {name: xr.load_dataset(run / name) for name in results(run) if name.endswith(".nc")}
    for name, dataset in opened.items():
        assert all(variable.attrs["unit"] for variable in dataset.values()), name
    final = iamc(run)["2040"]["DDP"]
    for file, variable, row in (
        ("exchange", "carbon_price", "Price|Carbon"),
        ("economy", "gdp", "GDP|MER"),
        ("health", "benefit", "Health|Benefit"),
    ):
        assert opened[f"DDP/{file}.nc"][variable].sel(year=2040) == approx(final[row])
    emitted = opened["DDP/energy.nc"]["emissions"].sel(emission="CO2", year=2040).sum()
    assert emitted == approx(final["Emissions|CO2"])


@pytest.fixture(scope="module")
def rerun(ddplink, written, released, small, tmp_path_factory):
    """A copy of the release's run, run again with wind at 125 yuan a GJ and a model file.

    The copy's files are newer than every table and source file, so their times call for no work.
    """
    folder = tmp_path_factory.mktemp("rerun")
    out = shutil.copytree(written / "run", folder / "out")
    later = time.time() - max(results(out).values()) / 1e9 - 10
    for path in out.rglob("*"):
        os.utime(path, (path.stat().st_mtime + later,) * 2)
    before = results(out)
    flags = ["--config", released / "workflow/examples/own_mod/config.yaml", "--data", small]
    for key, value in {
        "run.macro": [],
        "health.draws": 100,
        "link.tolerance": 0.99,  # for fewer rounds than the folder holds
        "overrides.dearer wind": WIND | {"times": 1.25},
        "report.compare": [str(written / "run" / name) for name in ("iamc.csv", "iamc.xlsx")],
    }.items():
        flags += ["--set", f"{key}={json.dumps(value)}"]
    ddplink("run", *flags, "--out", out, "--cores", 1)
    return out, before


def test_a_run_into_the_folder_leaves_no_stale_result(rerun):
    out, before = rerun
    after = results(out)
    assert [name for name in before if after.get(name) == before[name]] == []
    assert [name for name in before if name not in after and "/rounds/" not in name] == []
    assert [name for name in after if name.endswith(".outdated")] == []


def test_a_run_into_the_folder_publishes_the_new_inputs_results(rerun):
    """Wind now replaces coal at (125 - 50) / 0.25 yuan a tonne."""
    out, _ = rerun
    for model in ("ddplink linked", "ddplink bottom-up"):
        assert iamc(out, model)["2040"]["DDP", "Price|Carbon"] == approx(300)
    for name, variable in (
        ("DDP/exchange.nc", "carbon_price"),
        ("macro/own/abatement/DDP.nc", "tax"),
    ):
        assert xr.load_dataset(out / name)[variable].sel(year=2040) == approx(300)
    assert iamc(out, "ddplink dsge-abatement")["2040"]["DDP", "Exogenous|tax"] == approx(300)
    assert ("DDP", "Endogenous|k") in iamc(out, "ddplink dsge-abatement").index
    assert {"paths.csv", "linked.mod"} <= set(results(out / "macro/own/abatement/DDP"))


def test_the_report_compares_with_the_releases_table_and_workbook(rerun):
    out, _ = rerun
    inputs = json.loads((out / "manifest.json").read_text(encoding="utf-8"))["inputs"]
    for name in ("iamc.csv", "iamc.xlsx"):
        assert any(path.endswith(name) for path in inputs)
    assert "ddplink linked" in (out / "report.html").read_text(encoding="utf-8")


def test_diff_names_what_changed_since_the_releases_run(ddplink, written, rerun):
    said = ddplink("diff", written / "run", rerun[0], "--all")
    assert "dearer wind" in said
    assert "Price|Carbon" in said
