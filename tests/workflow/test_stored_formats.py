"""What users stored under each format version still opens. Never edit the folders `format_*`."""

from pathlib import Path

import pytest

from ddplink.linking import Scenario
from ddplink.workflow import layout, load_inputs
from ddplink.workflow.cli import main
from ddplink.workflow.config import Config
from ddplink.workflow.difference.finished import FinishedRun
from ddplink.workflow.sweep.definition import read_sweep

pytestmark = pytest.mark.parametrize(
    "stored",
    [Path(__file__).with_name(f"format_{n}") for n in range(1, layout.FORMAT_VERSION + 1)],
    ids=lambda path: path.name,
)


def test_configuration_tables_and_scenario_pass(stored, tmp_path):
    flags = ["--config", str(stored / "config.yaml"), "--set", f"run.out={tmp_path}"]
    assert main(["check", *flags]) == 0
    assert load_inputs(stored / "data").energy.timeline.discount_rate == 0.04


def test_sweep_is_read(stored):
    sweep = read_sweep(stored / "sweep.yaml")
    assert (sweep.members, list(sweep.inputs)) == (4, ["life", "revenue", "rate"])


def test_results_open_with_the_settings_that_made_them(stored):
    run = FinishedRun.open(stored / "results")
    price = run.series["ddplink linked", "DDP", "Price|Carbon", "CNY_2020/t CO2"]
    assert price[2040] == pytest.approx(200)
    assert Config.model_validate(run.manifest["configuration"]).run.scenarios == ("REF", "DDP")
    assert Scenario(**run.manifest["scenarios"]["DDP"]).co2_cap.below_reference[2040] == 0.4
