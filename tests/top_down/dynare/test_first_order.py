import numpy as np
import pytest

from ddplink.data import InputError, SolveError

TWO_SHOCKS = "var x y; varexo e u; model(linear); x = e; y = 0.5*y(-1) + u; end;"


def test_growth_model_has_its_closed_form_rule(load, growth):
    solution = load(growth).first_order()
    k = solution.steady_state["k"]
    expected = {"k(-1)": 0.3, "a(-1)": 0.8 * k, "e": k}
    assert solution.decision_rule.loc["k"].to_dict() == pytest.approx(expected)
    assert np.abs(solution.eigenvalues[:3]) == pytest.approx([0.3, 0.8, 1 / (0.3 * 0.95)])
    assert solution.irf(2).loc["e", "k"].to_dict() == pytest.approx({1: 0.01 * k, 2: 0.011 * k})


def test_loglinear_responses_are_relative_to_the_steady_state(load, growth):
    model = load(
        "var y; varexo e; model; y = 2*y(-1)^0.5*exp(e); end; initval; y = 3; end;"
        "shocks; var e = 0.01; end; stoch_simul(order=1, loglinear, irf=2);"
    )
    assert model.run()["irf"]["y"].tolist() == pytest.approx([0.1, 0.05])
    with pytest.raises(SolveError, match="these lack: a"):
        load(growth).first_order(loglinear=True)


def test_long_leads_and_lags_and_dated_shocks(load):
    model = load(
        "var a back ahead moving; varexo e; model; a = 0.5*a(-1) + e; back = a(-3);"
        "ahead = a(+3); moving = e(-2) + 7*e(+1); end;"
    )
    responses = model.first_order(stderr={"e": 1}).irf(5).loc["e"]
    assert responses["back"].tolist() == pytest.approx([0, 0, 0, 1, 0.5])
    assert responses["ahead"].tolist() == pytest.approx(responses["a"] / 8)
    assert responses["moving"].tolist() == pytest.approx([0, 0, 1, 0, 0])


def test_predetermined_stock_is_reported_at_the_end_of_the_period(load):
    model = load("var k; varexo e; predetermined_variables k; model; k(+1) = 0.5*k + e; end;")
    assert model.first_order(stderr={"e": 1}).irf(2)["k"].tolist() == pytest.approx([1, 0.5])


def test_steady_state_operator_does_not_respond(load):
    model = load("var y gap; varexo e; model; y = 2 + e; gap = y/steady_state(y); end;")
    assert model.first_order(stderr={"e": 1}).irf(1)["gap"].item() == pytest.approx(0.5)


@pytest.mark.parametrize(
    "block",
    [
        "var e; stderr 2; var u; stderr 5; corr e, u = 0.6;",
        "corr u, e = 0.6; var u = 25; var e = 4;",
        "var u, e = 6; var u = 25; var e; stderr 2;",
    ],
)
def test_correlated_shocks_are_made_orthogonal_in_the_order_declared(load, block):
    solution = load(f"{TWO_SHOCKS} shocks; {block} end;").first_order()
    assert solution.irf(1).to_numpy() == pytest.approx(np.array([[2, 3], [0, 4]]))
    moments = solution.moments(lags=2)
    assert moments.covariance.to_numpy() == pytest.approx(np.array([[4, 6], [6, 25 / 0.75]]))
    assert moments.variance_decomposition.loc["y"].tolist() == pytest.approx([36, 64])
    assert moments.autocorrelation.loc["y"].tolist() == pytest.approx([0.5, 0.25])


def test_impossible_covariance_is_refused(load):
    with pytest.raises(InputError, match="positive semi-definite"):
        load(TWO_SHOCKS + "shocks; var e = 1; var e, u = 0.1; end;").first_order()


def test_options_stay_in_force_and_overwrite_clears_the_shocks(load):
    first, second = (
        load(
            TWO_SHOCKS + "shocks; var e = 1; end; stoch_simul(irf=3) x;"
            "shocks(overwrite); var u = 4; end; stoch_simul(relative_irf);"
        )
        .run()
        .tables["irf"]
    )
    assert first.to_dict() == {"x": {("e", 1): 1, ("e", 2): 0, ("e", 3): 0}}
    assert second["y"].to_dict() == pytest.approx({("u", 1): 100, ("u", 2): 50, ("u", 3): 25})


def test_unit_root_has_no_variance_but_its_difference_has(load):
    model = load("var p d; varexo e; model; d = 0.6*d(-1) + e; d = diff(p); end;")
    deviation = model.first_order(stderr={"e": 0.8}).moments().standard_deviation
    assert np.isnan(deviation["p"])
    assert deviation["d"] == pytest.approx(1)


def test_hp_filtered_noise_has_the_variance_of_the_filters_weights(load):
    second_difference = np.diff(np.eye(401), 2, axis=0)
    cycle = np.eye(401) - np.linalg.inv(
        np.eye(401) + 1600 * second_difference.T @ second_difference
    )
    moments = load(TWO_SHOCKS).first_order(stderr={"e": 1}).moments(hp_filter=1600)
    assert moments.covariance.loc["x", "x"] == pytest.approx(cycle[200] @ cycle[200])
    assert np.isnan(moments.correlation.loc["x", "y"])


def test_rule_does_not_depend_on_units(load):
    model = load(
        "var x y; varexo e; model; x = 0.5*x(-1) + e; y = 0.8*y(+1) + 1e12*x; end;"
    ).first_order(stderr={"e": 1e-9})
    assert model.irf(1)["y"].item() == pytest.approx(1e3 / 0.6, rel=1e-12)


@pytest.mark.parametrize(
    ("equations", "reason"),
    [
        ("x = 1.25*x(-1) + e; y = x;", r"1 root.* for 0 forward.*no solution is stable.*1\.25"),
        ("x = e; y = 2*y(+1) + x;", r"0 root.* for 1 forward.*indeterminacy.*0\.5"),
        ("x = 3*x(-1) + e; y = 2*y(+1);", "rank condition fails.* 3"),
        ("x + y = e; 2*x + 2*y = 2*e;", "does not determine its variables"),
        ("x = e; y = sqrt(x);", r'equation 2 .* no derivative in "x"'),
    ],
)
def test_failure_says_which_roots_or_equations_are_at_fault(load, equations, reason):
    with pytest.raises(SolveError, match=reason):
        load(f"var x y; varexo e; model; {equations} end; check;").run()
