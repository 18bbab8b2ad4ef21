"""A release's stored files are read with the values that they hold.

These tests look through private names, which those in tests/release may not use.
"""

from pathlib import Path

import pytest

from ddplink.workflow import load_inputs
from ddplink.workflow.config.schema import Config
from ddplink.workflow.outputs.diff import FinishedRun
from ddplink.workflow.sweep.definition import read_sweep

STORED = Path(__file__).parents[1] / "release/stored/0.1.0/by_hand"


def test_stored_table_replaces_the_shipped_one():
    assert load_inputs(STORED / "data").energy.timeline.discount_rate == 0.04


def test_sweep_is_read():
    sweep = read_sweep(STORED / "sweep.yaml")
    assert (sweep.members, list(sweep.inputs)) == (4, ["life", "revenue", "rate"])


def test_results_keep_their_figures_and_their_scenarios():
    run = FinishedRun.open(STORED / "results")
    price = run.series["ddplink linked", "DDP", "Price|Carbon", "CNY_2020/t CO2"]
    assert price[2040] == pytest.approx(200)
    assert Config.model_validate(run.manifest["configuration"]).run.scenarios == ("REF", "DDP")
