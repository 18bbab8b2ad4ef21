import math

import pytest

from ddplink.data import InputError, SolveError


def capital(alpha=0.3, beta=0.95):
    return (alpha * beta) ** (1 / (1 - alpha))


def test_steady_state_of_growth_model_is_the_closed_form(load, growth):
    steady = load(growth).steady_state()
    assert steady["k"] == pytest.approx(capital(), rel=1e-13)
    assert list(steady.index) == ["c", "k", "a", "e"]


def test_changing_parameters_leaves_the_first_model_alone(load, growth):
    model = load(growth, {"alpha": 0.4})
    changed = model.with_parameters({"beta": 0.9})
    assert changed.steady_state()["k"] == pytest.approx(capital(0.4, 0.9))
    assert model.steady_state()["k"] == pytest.approx(capital(0.4))


def test_derived_parameter_follows_a_supplied_one(load):
    model = load("var y; parameters a b; b = 2*a; model; y = b; end;", {"a": 1})
    assert model.with_parameters({"a": 4}).steady_state()["y"] == 8


@pytest.mark.parametrize(
    ("more", "parameters", "reason"),
    [
        ("", {"alpah": 0.3}, 'Did you mean "alpha"'),
        ("", {"alpha": math.nan}, "one finite number"),
        ("", {"alpha": "0.3"}, "not numbers"),
        ("steady; beta = 0.9;", {"beta": 0.8}, "line 10: .*cannot be supplied"),
        ("steady_state_model; beta = 0.9; end;", {"beta": 0.8}, "line 10: .*cannot be supplied"),
    ],
)
def test_supplied_parameter_that_would_not_count_is_refused(load, growth, more, parameters, reason):
    with pytest.raises(InputError, match=reason):
        load(growth + more, parameters)


def test_each_steady_command_sees_the_parameters_of_its_moment(load, growth):
    first, second = load(growth + "steady; beta = 0.9; steady;").run().tables["steady"]
    assert (first.value["k"], second.value["k"]) == pytest.approx((capital(), capital(beta=0.9)))


def test_steady_state_is_found_without_starting_values(load, growth):
    model = load(growth.replace("c = 0.5; k = 0.2;", ""))
    assert model.steady_state()["k"] == pytest.approx(capital())


def test_units_do_not_affect_the_precision(load):
    steady = load(
        "var big small; model; big^-2 = 1e-24; log(small*big) = 0; end;"
        "initval; big = 1e10; small = 1e-10; end;"
    ).steady_state()
    assert steady.tolist() == pytest.approx([1e12, 1e-12], rel=1e-11, abs=0)


EDGE = "var y; parameters p; p = 0; model; log(y - p) = 0; end; initval; y = 1; end;"


def test_homotopy_reaches_parameters_at_which_the_guess_has_no_value(load):
    assert load(EDGE).with_parameters({"p": 50}).steady_state()["y"] == pytest.approx(51)
    assert load(EDGE, {"p": 50}).steady_state()["y"] == pytest.approx(51)


def test_homotopy_setup_ends_at_its_last_values(load):
    model = load(EDGE + "homotopy_setup; p, 50; end; steady(homotopy_mode=1, homotopy_steps=5);")
    assert model.run()["steady"].value["y"] == pytest.approx(51)
    assert model.steady_state()["y"] == pytest.approx(51)
    with pytest.raises(InputError, match="would ignore homotopy_setup"):
        load(EDGE + "homotopy_setup; p, 50; end; steady;").run()


def test_steady_state_model_may_calibrate_a_parameter(load):
    model = load(
        "var y; varexo e; parameters p; model; y = p*y(-1) + 1 + e; end;"
        "steady_state_model; y = 4; share = (1 + e)/y; p = 1 - share; end;"
    )
    assert model.parameters == {"p": 0.75}
    assert model.first_order(stderr={"e": 1}).irf(2)["y"].tolist() == pytest.approx([1, 0.75])
    with pytest.raises(InputError, match=r'"p" 0\.75 in one steady state and 0\.5 in the other'):
        model.perfect_foresight(5, {"e": 1})


def test_static_equation_chooses_among_the_steady_states_of_a_unit_root(load):
    text = "var y; varexo e; model; [static] y = 3; [dynamic] y = y(-1) + {}; end;"
    assert load(text.format("e")).steady_state()["y"] == 3
    with pytest.raises(SolveError, match=r"steady state of the \[dynamic\] ones"):
        load(text.format("e + 1")).steady_state()


@pytest.mark.parametrize(
    ("equation", "reason"),
    [
        ("y^2 + 1 = 0", "misses by"),
        ("y^-2 = 0", ""),
        ("exp(y) = 0", ""),
        ("sqrt(y) + 1 = 0", "misses by"),
        ("y = y(-1) + 1", "misses by -1"),
        ("y = max(log(-z), 0)", "has no value"),
    ],
)
def test_missing_steady_state_names_the_equation(load, equation, reason):
    model = load(f"var z y; model; z = 1;\n[name='bad'] {equation}; end; initval; y = 2; end;")
    with pytest.raises(SolveError, match=rf'equation "bad" \(m\.mod, line 2\) ?{reason}'):
        model.steady_state()


def test_wrong_steady_state_model_names_the_equation(load, growth):
    with pytest.raises(SolveError, match='"Euler"') as caught:
        load(growth + "steady_state_model; k = 0.2; c = k^alpha - k; end;").steady_state()
    assert "resources" not in str(caught.value)


def test_redundant_equation_gives_no_arbitrary_steady_state(load):
    model = load(
        "var high low z; model; z = 2; (high + low)^2 = z^2; log(high + low) = log(z); end;"
        "initval; high = 0.7; low = 0.9; z = 1; end;"
    )
    with pytest.raises(SolveError, match=r"leaves open: (high, low|low, high)\."):
        model.steady_state()
