"""A release's sweep folder can be swept into again, and its examples of own commands converge.

The examples run in sweeps, which link all of a member's rounds in one process.
"""

import json
import shutil

import pandas as pd
import pytest
import yaml
from pytest import approx

WIND = {"table": "energy/parameters", "where": {"technology": "wind"}}


def manifest(out):
    return json.loads((out / "manifest.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def swept(ddplink, written, released, small, tmp_path_factory):
    """A copy of the release's sweep, swept again with the one-good economy.

    The sweep has every kind of input and range, and its profile names each rule.
    """
    folder = tmp_path_factory.mktemp("sweep")
    out = shutil.copytree(written / "sweep", folder / "out")
    sweep = {
        "design": "latin_hypercube",
        "members": 2,
        "seed": 1,
        "freeze_caps": True,
        "configuration": {"run.scenarios": ["REF", "DDP"]},
        "inputs": {
            "wind": WIND | {"value": {"uniform": [110, 140]}, "unit": "CNY/GJ", "source": "ours"},
            "SO2": {
                "table": "energy/emission_factors",
                "where": {"emission": "SO2"},
                "times": {"log_uniform": [0.5, 2]},
            },
            "cut": {
                "scenario": "DDP",
                "setting": "co2_cap.below_reference.2040",
                "value": {"triangular": [0.3, 0.4, 0.5]},
            },
            "value of life": {"setting": "health.vsl", "value": [3e6, 6e6]},
        },
    }
    profile = {"set-resources": {"central": {"mem_mb": 8123}, "member": {"mem_mb": 8456}}}
    (folder / "sweep.yaml").write_text(yaml.safe_dump(sweep))
    (folder / "profile").mkdir()
    (folder / "profile/config.yaml").write_text(yaml.safe_dump(profile))
    flags = ["--data", small, "--out", out, "--cores", 1, "--profile", folder / "profile"]
    config = released / "workflow/examples/own_economy/config.yaml"
    ddplink("sweep", folder / "sweep.yaml", "--config", config, *flags)
    return out


def test_a_sweep_replaces_the_releases_results_and_keeps_their_columns(written, swept):
    earlier = written / "sweep"
    for name in ("report.html", "members.csv", "series.csv", "manifest.json"):
        assert (swept / name).read_bytes() != (earlier / name).read_bytes()
    assert not list(swept.glob("*.outdated"))
    for name, gone in (("members.csv", {"life"}), ("series.csv", set())):
        assert {*pd.read_csv(earlier / name)} - {*pd.read_csv(swept / name)} == gone
    assert {*manifest(earlier)} <= {*manifest(swept)}


def test_each_member_abates_at_its_own_cost_of_wind(swept):
    members = pd.read_csv(swept / "members.csv").dropna(subset="wind")
    assert list(members["status"]) == ["converged", "converged"]
    prices = pd.read_csv(swept / "series.csv").query(
        "Scenario == 'DDP' & Variable == 'Price|Carbon'"
    )
    assert sorted(prices["2040"]) == approx(sorted([200, *(members["wind"] - 50) / 0.25]))


def test_a_profile_sets_the_resources_of_a_sweeps_rules(swept):
    log = "".join(path.read_text(encoding="utf-8") for path in swept.glob(".snakemake/log/*"))
    assert "mem_mb=8123" in log
    assert "mem_mb=8456" in log


def test_the_one_good_economy_loses_a_multiple_of_the_extra_cost(swept):
    assert manifest(swept)["replaced"] == ["economy"]
    series = pd.read_csv(swept / "series.csv").query("Scenario == 'DDP'")
    final = series.set_index(["Variable", "Member"])["2040"]
    cost = final["Policy Cost|Additional Total Energy System Cost"]
    assert (cost > 0).all()
    assert list(final["GDP|Change"]) == approx(list(-1.3 * cost), rel=1e-5)


def test_the_abatement_curve_meets_the_cap(ddplink, released, tmp_path):
    """The curve names China's sectors and carriers, so it runs on the shipped tables."""
    shutil.copytree(released / "workflow/scenarios", tmp_path / "data/scenarios")
    sweep, out = tmp_path / "sweep.yaml", tmp_path / "out"
    sweep.write_text("{design: grid, inputs: {life: {setting: health.vsl, value: [3e6, 6e6]}}}")
    flags = ["--config", released / "workflow/examples/own_energy/config.yaml"]
    flags += ["--data", tmp_path / "data", "--set", "link.tolerance=0.1"]
    ddplink("sweep", sweep, *flags, "--out", out, "--cores", 1)

    assert manifest(out)["replaced"] == ["energy"]
    table = pd.read_csv(out / "series.csv", dtype={"Member": str})
    series = table[table["Member"] == "1"].set_index(["Scenario", "Variable"])
    co2 = series.xs("Emissions|CO2|Energy", level="Variable")
    assert co2["2020"]["REF"] == 4800 + 1600 + 1500 + 700 + 600
    assert 1 - co2["2060"]["DDP"] / co2["2060"]["REF"] == approx(0.65, abs=0.005)
    # The curve alone would need 400 * 0.65 / 0.35. Lower output does some of the work.
    assert 0 < series["2060"]["DDP", "Price|Carbon"] < 400 * 0.65 / 0.35
    assert series["2060"]["DDP", "GDP|Change"] < 0
