"""A planner who sets the saving rate of Solow's model, with full depreciation."""

import pytest

from ddplink.data import InputError
from ddplink.top_down.dynare import best_constant_policy, ramsey_steady_state

SOLOW = """
var c k; {} s; parameters alpha; alpha = 0.3;
model; c = (1 - s)*k(-1)^alpha; k = s*k(-1)^alpha; end;
initval; s = 0.2; k = 0.1; c = 0.4; end;
"""


@pytest.fixture
def solow(load):
    return load(SOLOW.format("varexo"))


def test_ramsey_planner_saves_by_the_modified_golden_rule(solow):
    steady = ramsey_steady_state(solow, "log(c)", {"s": 0.5}, discount=0.9)
    assert steady["s"] == pytest.approx(0.3 * 0.9, rel=1e-12)
    assert steady["k"] == pytest.approx(0.27 ** (1 / 0.7), rel=1e-12)


def test_ramsey_model_in_a_file_gives_the_same(load):
    results = load(
        SOLOW.format("var")
        + "planner_objective log(c); ramsey_model(planner_discount=0.9, instruments=(s)); steady;"
    ).run()
    assert results["steady"].value["s"] == pytest.approx(0.27)
    assert list(results["steady"].index) == ["c", "k", "s"]


def test_steady_state_welfare_peaks_at_the_golden_rule(solow):
    best = best_constant_policy(solow, "log(c)", "s", (0.05, 0.9))
    assert best.value == pytest.approx(0.3, abs=1e-6)
    assert not best.at_bound


def test_counting_the_transition_lowers_the_best_saving_rate(solow):
    best = best_constant_policy(solow, "log(c)", "s", (0.05, 0.9), discount=0.9, periods=20)
    assert best.value == pytest.approx(0.27, abs=1e-6)


def test_best_policy_at_the_end_of_its_range_says_so(solow):
    best = best_constant_policy(solow, "log(c)", "s", (0.05, 0.25))
    assert (best.value, best.at_bound) == (0.25, True)


def test_objective_and_instrument_are_checked(solow):
    with pytest.raises(InputError, match='unknown name "C"'):
        ramsey_steady_state(solow, "log(C)", {"s": 0.5}, 0.9)
    with pytest.raises(InputError, match='unknown exogenous variable "k"'):
        best_constant_policy(solow, "log(c)", "k", (0, 1))
    with pytest.raises(InputError, match="needs periods"):
        best_constant_policy(solow, "log(c)", "s", (0, 1), discount=0.9)
