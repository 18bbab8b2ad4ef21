import numpy as np
import pytest

from ddplink.data import InputError, SolveError
from ddplink.top_down import dynare

PRICE = "var k q; varexo x; model; k = 0.5*k(-1) + x; q = 0.5*q(+1) + x; end;"
GODLEY_LAVOIE = """
var income taxes consumption share money; varexo spending; parameters theta;
model;
income = consumption + spending;
taxes = theta*income;
consumption = 0.6*(income - taxes) + 0.4*money(-1);
log(share) = log(consumption/income);
diff(money) = income - taxes - consumption;
end;
"""


def test_transition_follows_the_exact_saving_rule(load, growth):
    shocks = np.zeros(120)
    shocks[3] = 0.2
    paths = load(growth).perfect_foresight(120, {"e": shocks}, initial={"k": 0.001})
    exact = 0.3 * 0.95 * np.exp(paths["a"]) * paths["k"].shift() ** 0.3
    assert paths.loc[1:60, "k"].tolist() == pytest.approx(exact.loc[1:60].tolist(), rel=1e-11)
    assert paths.loc[3:5, "a"].tolist() == pytest.approx([0, 0.2, 0.16])
    assert list(paths.index) == list(range(122))
    assert np.isnan(paths.loc[0, "c"]), "nobody gave it, and it is no steady state"


def test_endval_is_a_permanent_surprise_between_two_steady_states(load):
    model = load(
        PRICE + "initval; x = 1; end; steady; endval; x = 2; end; steady; simul(periods=2);"
    )
    expected = np.array([[2, 2], [3, 4], [3.5, 4], [4, 4]])
    assert model.run()["paths"].to_numpy() == pytest.approx(expected)
    assert model.perfect_foresight(2, {"x": 2})[["k", "q"]].to_numpy() == pytest.approx(expected)


def test_without_steady_the_blocks_are_taken_as_they_stand(load):
    model = load(PRICE + "initval; k = 8; end; endval; q = k + 8; end; simul(periods=2);")
    assert model.run()["paths"].to_numpy().tolist() == [[8, 0], [4, 4], [2, 8], [8, 16]]
    given = model.perfect_foresight(2, initial={"k": 8}, terminal={"q": 16})
    assert given.loc[1:2, "q"].tolist() == [4, 8]


def test_dated_shocks_use_the_parameters_of_their_moment(load):
    results = load(
        "var y; varexo x; parameters p; p = 3; model; y = x; end; initval; x = 1; end;"
        "shocks; var x; periods 1:2, 4 5; values -2 (p + 1), 7; end; p = 9;"
        "mshocks; var x; periods 5:6; values 2; end; simul(periods=7);"
    ).run()
    assert results["paths"].loc[1:, "y"].tolist() == [-2, -2, 1, 4, 14, 2, 1]


def test_histval_dates_the_past_and_says_what_it_left_at_zero(load):
    results = load(
        "var y; varexo x; model; y = y(-1) + y(-2) + x(-2); end;"
        "histval; y(0) = 2; y(-1) = 1; x(-1) = 10; end; simul(periods=3);"
    ).run()
    assert results["paths"]["y"].tolist() == [2, 13, 15, 28]
    assert results.notes == ["m.mod, line 1: histval leaves these at zero: x(0)."]


def test_steady_state_operator_takes_the_terminal_steady_state(load):
    model = load("var k gap; varexo x; model; k = 0.5*k(-1) + x; gap = k - steady_state(k); end;")
    assert model.perfect_foresight(2, {"x": 1}).loc[1:, "gap"].tolist() == pytest.approx([-1, -0.5])


def test_lower_bound_binds_while_the_shock_lasts(load):
    model = load("var r y; varexo e; model; r = max(0, 1 + 2*y); y = y(+1) - (r - 1) + e; end;")
    paths = model.perfect_foresight(5, {"e": [-3, -3, 0, 0, 0]})
    assert paths.loc[1:3, ["r", "y"]].to_numpy() == pytest.approx(
        np.array([[0, -4], [0, -2], [1, 0]])
    )


def test_homotopy_finds_a_path_where_the_first_guess_has_no_value(load):
    model = load(
        "var k q; model; log(k - 0.5*k(-1)) = 0; q = 0.5*q(+1) + k; end; initval; k = 2; end;"
    )
    paths = model.perfect_foresight(30, initial={"k": 10})
    assert paths.loc[1:3, "k"].tolist() == pytest.approx([6, 4, 3])


@pytest.mark.parametrize(
    ("equations", "reason"),
    [
        ("y^2 = 1 - x; z = z(+1)/2 + y;", r"equation 1 .* in period 3"),
        ("y = 1 - x; z(+1) = y(+1);", "In period 5, equation 2"),
        ("y + z = 1 + 0*x; y + z = (y(+1) + z(+1) + 1)/2;", "not unique"),
    ],
)
def test_failed_path_names_the_equation(load, equations, reason):
    model = load(f"var y z; varexo x; model; {equations} end; initval; y = 1; end;")
    with pytest.raises(SolveError, match=reason):
        model.perfect_foresight(5, {"x": [0, 0, 2, 0, 0]})


@pytest.mark.parametrize(
    ("more", "reason"),
    [
        ("shocks; var x; periods 9; values 1; end; simul(periods=5);", "after the last"),
        ("histval; k(0) = 1; end; endval; x = 1; end; simul(periods=5);", "cannot both"),
        ("histval; k(-1) = 1; end; simul(periods=5);", "no lag reaches"),
        ("perfect_foresight_solver;", "setup must come first"),
        ("perfect_foresight_setup;", "needs the option periods"),
    ],
)
def test_inconsistent_experiment_is_refused(load, more, reason):
    with pytest.raises(InputError, match=f"line 2: .*{reason}"):
        load(f"{PRICE}\n{more}").run()


@pytest.mark.parametrize("path", [[1, 2], [1, np.nan, 3], [1, 2, 3, 4]])
def test_path_must_cover_exactly_the_periods(load, path):
    with pytest.raises(InputError, match="each of the 3 periods"):
        load(PRICE).perfect_foresight(3, {"x": path})


@pytest.mark.parametrize("unit", [1, 1e9])
def test_simplest_stock_flow_model_from_its_stock_alone(load, unit):
    """Income is (spending + 0.4 money(-1)) / 0.52, and money starts at nothing."""
    model = load(GODLEY_LAVOIE, {"theta": 0.2})
    simulation = model.simulate(200, {"spending": 20 * unit}, initial={"money": 0})
    assert simulation.failure is None
    income = simulation.paths["income"] / unit
    assert income[[1, 2, 200]].tolist() == pytest.approx([500 / 13, 8100 / 169, 100])
    leak = model.evaluate("money - money(-1) - (spending - theta*income)", simulation.paths)
    assert np.isnan(leak[0])
    assert leak[1:].abs().max() < 1e-12 * unit


def test_simulation_keeps_the_periods_before_a_failure(load):
    model = load("var k y; model; k = k(-1) - 1; [name='output'] y = log(k); end;")
    simulation = model.simulate(9, initial={"k": 2.5})
    assert simulation.paths["k"].tolist() == [2.5, 1.5, 0.5]
    assert "period 3" in simulation.failure
    assert 'equation "output"' in simulation.failure


def test_simulation_continues_from_its_own_result(load):
    model = load("var y; varexo x; model; y = y(-1) + y(-2) + x; end;")
    first = model.simulate(2, initial={"y": [1, 2], "x": 10}).paths
    assert model.simulate(1, initial=first).paths["y"].tolist() == [25, 48]


def test_simulation_takes_no_missing_initial_value_for_zero(load):
    model = load("var y; varexo x; model; y = y(-2) + x(-1); end;")
    with pytest.raises(InputError, match="no initial value: x"):
        model.simulate(3, initial={"y": 1})
    with pytest.raises(InputError, match=r'"y" needs finite initial values for 2 period'):
        model.simulate(3, initial={"y": [1], "x": 0})
    with pytest.raises(InputError, match="looks ahead to q"):
        load(PRICE).simulate(3, initial={"k": 1})


def test_written_file_stands_alone_with_the_supplied_values(load, write, growth, tmp_path):
    write(growth, "growth.inc")
    model = load('@#include "growth.inc"\nsteady;', {"alpha": 1 / 3})
    model.write(tmp_path / "alone.mod")
    again = dynare.load(tmp_path / "alone.mod")
    assert again.parameters == {"alpha": 1 / 3, "beta": 0.95, "rho": 0.8}
    assert again.run()["steady"].equals(model.run()["steady"])


def test_saved_experiment_gives_the_same_paths(load, growth, tmp_path):
    paths = load(growth + "stoch_simul(order=1);", {"beta": 0.9}).perfect_foresight(
        6, {"e": [0, 0.1, 0.1, -0.2, 0, 0.01]}, initial={"k": 0.1}, save_as=tmp_path / "saved.mod"
    )
    results = dynare.load(tmp_path / "saved.mod").run()
    assert list(results.tables) == ["paths"]
    assert results["paths"][1:].to_numpy() == pytest.approx(paths[1:][["c", "k", "a"]].to_numpy())


def test_a_guess_chooses_between_two_paths_and_may_be_short(load):
    model = load(
        "var q r; varexo x; model; q^2 = 4 + x; r = 0.5*r(+1) + q; end;initval; q = 2; end;"
    )
    usual = model.perfect_foresight(3)
    other = model.perfect_foresight(3, guess=-usual.loc[:2, ["q"]])
    assert usual["q"].loc[1:3].tolist() == pytest.approx([2, 2, 2])
    assert other["q"].loc[1:3].tolist() == pytest.approx([-2, -2, 2])
