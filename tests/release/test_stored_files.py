"""Configurations, scenarios and sweeps that were written for a release still pass."""

import json
import shutil

import pytest
import yaml

from ddplink.linking import Scenario
from ddplink.workflow import load_inputs, load_scenario


@pytest.fixture
def by_hand(stored, tmp_path):
    """A copy of a study that has every kind of key."""
    return shutil.copytree(stored / "by_hand", tmp_path / "study")


@pytest.fixture
def sweep_passes(ddplink, tmp_path):
    """A function that checks a sweep whole, and stops it at the profile, before any job."""

    def passes(file):
        flags = ["--out", tmp_path / "out", "--profile", "no-such-profile"]
        return "no-such-profile" in ddplink("sweep", file, *flags, status=2)

    return passes


def test_configuration_tables_and_scenario_pass(ddplink, by_hand, tmp_path):
    ddplink("check", "--config", by_hand / "config.yaml", "--set", f"run.out={tmp_path / 'out'}")
    scenario = load_scenario("MINE", by_hand / "data")
    assert scenario.carbon_tax == {2030: 50}
    assert scenario.constraints["electric cars"].at_least == {2040: 0.6}


def test_a_sweep_passes_unless_a_key_is_misspelt(by_hand, sweep_passes):
    file = by_hand / "sweep.yaml"
    assert sweep_passes(file)
    file.write_text(file.read_text().replace("seed", "sead"))
    assert not sweep_passes(file)


def test_results_open_with_the_settings_that_made_them(ddplink, by_hand, small, tmp_path):
    first = by_hand / "results"
    second = shutil.copytree(first, tmp_path / "second")
    (second / "iamc.csv").write_text((first / "iamc.csv").read_text().replace("200.0", "250.0"))
    assert "Price|Carbon" in ddplink("diff", first, second)

    manifest = json.loads((first / "manifest.json").read_text())
    assert Scenario(**manifest["scenarios"]["DDP"]).co2_cap.below_reference[2040] == 0.4
    (tmp_path / "again.yaml").write_text(json.dumps(manifest["configuration"]))
    ddplink("check", "--config", tmp_path / "again.yaml", "--data", small)


def test_the_papers_study_passes(ddplink, released):
    ddplink("check", "--config", released / "workflow/examples/paper/config.yaml")


def test_the_example_sweep_names_rows_that_the_shipped_tables_have(released):
    sweep = yaml.safe_load((released / "workflow/examples/sweep/sweep.yaml").read_text("utf-8"))
    overrides = {
        name: {"table": varied["table"], "where": varied["where"], "times": 1.1}
        for name, varied in sweep["inputs"].items()
    }
    load_inputs(overrides=overrides)
