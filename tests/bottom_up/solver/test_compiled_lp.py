"""Sharing rows, saving the LP and warm starts change no answer, and HiGHS hides no fault."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

from ddplink.bottom_up import Budget, Constraint, Coverage, Policy, solve
from ddplink.bottom_up.formulation.build import build, build_each
from ddplink.bottom_up.model import tabulated_demands
from ddplink.bottom_up.solver import highs
from ddplink.bottom_up.solver.compiled import CompiledLP, Instance
from ddplink.bottom_up.solver.solve import solve_compiled
from ddplink.data import InputError, SolveError

PUMP = "pump,homes,end_use,warmth,year,PJ/yr,,,PJ"
PUMP_COSTS = ["pump,investment_cost,,400,CNY/(GJ/yr)", "pump,lifetime,,25,yr"]
FLOOR = Constraint(
    name="floor", quantity="activity", of=["clean"], sense="at_least", path={2030: 20}, unit="PJ"
)
POLICIES = [
    Policy(),
    Policy(caps={"CO2": {2030: 15, 2050: 5}}),
    Policy(caps={"CO2": {2040: 8}}, same_as_reference_until=2030),
    Policy(taxes={"CO2": {2030: 100, 2050: 400}}, constraints=[FLOOR]),
    Policy(budgets={"CO2": Budget(first_year=2021, last_year=2050, tonnes=400)}),
    Policy(taxes={"CO2": {2030: 200}}, coverage={"CO2": Coverage(sectors={"homes": 0.5})}),
]


def instance(row, cost, least=1.0):
    """Two columns, of which `row` needs at least so much."""
    bounds = np.zeros(2), np.full(2, np.inf), np.array([least]), np.array([np.inf])
    return Instance(sparse.csc_array([row], dtype=float), np.array(cost, float), *bounds)


def test_policies_built_together_have_the_rows_of_each_built_alone(system):
    inputs = system()
    for policy, shared in zip(POLICIES, build_each(inputs, POLICIES), strict=True):
        alone = build(inputs, policy)
        assert shared.row_labels == alone.row_labels
        assert_array_equal(shared.matrix.toarray(), alone.matrix.toarray())
        for name in ("cost", "row_lower", "row_upper"):
            assert_array_equal(getattr(shared, name), getattr(alone, name))


def test_any_policys_basis_leads_to_the_same_emissions_and_prices(system):
    inputs = system()
    lps, reference = build_each(inputs, POLICIES), solve(inputs)

    def solved(n, start=None):
        followed = POLICIES[n].same_as_reference_until
        given = reference.drop_vars("row_status") if followed else None
        demands = tabulated_demands(inputs)
        return solve_compiled(lps[n], POLICIES[n], demands, reference=given, start=start)

    cold = [solved(n) for n in range(len(POLICIES))]
    for n, other in permutations(range(len(POLICIES)), 2):
        warm = solved(n, cold[other])
        for name in ("objective", "emissions", "emission_price"):
            assert_allclose(warm[name], cold[n][name], atol=1e-7, err_msg=f"{n} from {other}")


def test_reference_with_its_technologies_in_another_order_is_refused(system):
    """Its columns are as many and keep every row, but would swap the two clean sources."""
    solar = dict(
        technologies=["solar,homes,end_use,warmth,year,,,,PJ"],
        parameters=["solar,variable_cost,,5,CNY/GJ"],
    )
    inputs = system(**solar)
    order = ("mine", "stove", "solar", "clean")
    reordered = replace(inputs, technologies={name: inputs.technologies[name] for name in order})
    with pytest.raises(InputError, match="on the same tables"):
        solve(reordered, Policy(same_as_reference_until=2030), reference=solve(inputs))


def test_row_whose_variables_cancel_may_be_missed_by_rounding(system):
    """All of the stock is its own share, and 0.1 + 0.2 + 0.3 is not 0.3 + 0.2 + 0.1."""
    names = ["first", "second", "third"]
    inputs = system(
        technologies=[f"{name},homes,end_use,warmth,year,GW,,,PJ" for name in names],
        parameters=[f"{name},lifetime,,50,yr" for name in names],
        residual_capacity=[f"{name},,0.{n},GW" for n, name in enumerate(names, 1)],
    )
    whole = Constraint(
        name="all",
        quantity="capacity",
        of=names,
        share_of=names[::-1],
        sense="equal",
        path={2030: 1},
    )
    assert solve(inputs, Policy(constraints=[whole])).objective == solve(inputs).objective


def test_coefficient_as_small_as_a_trace_metals_is_kept():
    solution = highs.optimise(instance([1e-10, 0], [1e-6, 1], least=1e-4))
    assert solution.values == pytest.approx([1e6, 0])


@pytest.mark.parametrize(
    ("row", "cost"), [([np.nan, 1], [1, 2]), ([1, 1], [np.nan, 2]), ([1e16, 1], [1, 2])]
)
def test_figure_that_highs_cannot_take_gives_no_optimum(row, cost):
    with pytest.raises(SolveError, match="far too large, or not a number"):
        highs.optimise(instance(row, cost))


def test_option_that_highs_refuses_is_not_passed_over(monkeypatch):
    monkeypatch.setitem(highs._ALWAYS, "renamed", 1)
    with pytest.raises(SolveError, match="refuses the option renamed"):
        highs.optimise(instance([1, 1], [1, 2]))


def test_saved_lp_from_another_basis_equals_a_fresh_solve(system, tmp_path):
    inputs = system(technologies=[PUMP], parameters=PUMP_COSTS)
    demands, capped = tabulated_demands(inputs), Policy(caps={"CO2": {2030: 15}})
    build(inputs, Policy()).save(tmp_path / "lp.npz")
    lp = CompiledLP.open(tmp_path / "lp.npz")
    other = solve_compiled(lp, capped, demands * 2)
    again = solve_compiled(lp, Policy(), demands, start=other)
    fresh = solve(inputs)
    for name in ("activity", "cost", "price"):
        assert_allclose(again[name], fresh[name], atol=1e-9)
    assert all("unit" in variable.attrs for variable in again.data_vars.values())


def test_infeasible_solve_between_two_others_reports_nothing_and_leaves_no_trace(system):
    inputs = system(technologies=[PUMP], parameters=PUMP_COSTS)
    demands, lp = tabulated_demands(inputs), build(inputs, Policy())
    capped, impossible = (Policy(caps={"CO2": {2030: cap}}) for cap in (15, -1))
    first = solve_compiled(lp, capped, demands)
    with pytest.raises(SolveError, match='the cap on "CO2" in 2030, 2040, 2050, missed by 1'):
        solve_compiled(lp, impossible, demands * 2, start=first)
    again, fresh = solve_compiled(lp, capped, demands, start=first), solve(inputs, capped)
    for name in ("activity", "cost", "price", "emission_price", "objective"):
        assert_allclose(again[name], fresh[name], atol=1e-9)
