"""A guess or a basis changes the way to the answer, and not the answer."""

import pytest
from numpy.testing import assert_allclose
from pytest import approx

from ddplink.bottom_up.formulation.build import build
from ddplink.bottom_up.solver.highs import BASIC
from ddplink.bottom_up.solver.results import basis_for
from ddplink.data import SolveError
from ddplink.linking import Scenario, link
from ddplink.linking.steps import Link, converge

REF = Scenario(name="REF")
CAP = Scenario(name="cap", co2_cap={"below_reference": {2030: 0.5}})
DEARER = ["mine,variable_cost,21,CNY/GJ", "wind,variable_cost,130,CNY/GJ"]


def from_guess(inputs, scenario, reference, guess, tolerance, max_rounds=20):
    lp = build(inputs.energy, scenario.energy_policy())
    return converge(Link(inputs, scenario, reference, guess=guess), lp, tolerance, max_rounds)


@pytest.fixture(scope="module")
def guess(inputs, reference):
    return link(inputs, CAP, reference, tolerance=1e-3)


@pytest.fixture(scope="module")
def changed(small, reference):
    inputs = small(parameters=DEARER)
    return inputs, from_guess(inputs, REF, None, reference, 1e-4)


def test_guess_leads_to_the_fixed_point_of_the_changed_tables(changed, guess):
    inputs, warm_reference = changed
    cold_reference = link(inputs, REF, tolerance=1e-4)
    cold = link(inputs, CAP, cold_reference, tolerance=1e-3)
    warm = from_guess(inputs, CAP, warm_reference, guess, 1e-3)
    assert_allclose(*(p.exchange["level"] for p in (warm_reference, cold_reference)), rtol=1e-4)
    assert_allclose(*(p.exchange["gdp_change"] for p in (warm, cold)), atol=1e-3)
    assert warm.exchange["carbon_price"].sel(year=2030) == approx((130 - 2.5 * 21) / 0.25)
    assert warm.convergence["round"].max() <= cold.convergence["round"].max()


def test_guess_that_is_off_does_not_pass_for_agreement(changed, guess):
    with pytest.raises(SolveError, match="did not converge"):
        from_guess(changed[0], CAP, changed[1], guess, 1e-3, max_rounds=2)


def test_guess_that_is_right_is_still_tested_for_two_rounds(inputs, reference, guess):
    assert from_guess(inputs, CAP, reference, guess, 1e-2).convergence["round"].max() == 2


def test_guess_with_other_periods_is_ignored(small, reference):
    inputs = small(periods=["2020,yr", "2025,yr", "2035,yr", "2040,yr"])
    assert Link(inputs, REF, guess=reference).received([]) is None
    assert basis_for(build(inputs.energy, REF.energy_policy()), reference.energy) is None


def test_basis_follows_a_scenarios_own_rows_by_label(inputs, reference):
    """The floor on wind binds, and the ceiling on steam does not."""
    wind = {"w": dict(quantity="activity", of=["wind"], at_least={2040: 10}, unit="PJ")}
    steam = {"s": dict(quantity="activity", of=["steam"], at_most={2040: 1e6}, unit="PJ")}
    earlier = link(inputs, Scenario(name="w", constraints=wind), reference).energy
    lp = build(inputs.energy, Scenario(name="sw", constraints=steam | wind).energy_policy())
    _, rows = basis_for(lp, earlier)
    assert [label[1] for label in lp.row_labels[-2:]] == ["s", "w"]
    assert (rows[-2:] == BASIC).tolist() == [True, False]
