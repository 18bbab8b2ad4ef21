"""The same files through real Dynare. These skip without Debian's dynare and dynare-doc."""

import re
from pathlib import Path

import numpy as np
import pytest

from ddplink.data import InputError
from ddplink.top_down import dynare

EXAMPLES = Path("/usr/share/doc/dynare/examples")
RUNNABLE = ("agtrend", "bkk", "ramst")
needs_examples = pytest.mark.skipif(not EXAMPLES.is_dir(), reason="needs Debian's dynare-doc")

EVERYTHING = """
var c k a y gap spread far; varexo e u g; parameters alpha beta rho;
predetermined_variables k;
alpha = 0.3; beta = 1.04^-1; rho = -0.9^2 + 1.5;
model;
#return_ = alpha*exp(a(+1))*k(+1)^(alpha-1) + 0.9;
c^-2 = beta*return_*c(+1)^-2;
c + k(+1) + g = y + 0.9*k;
y = exp(a)*k^alpha;
a = rho*a(-1) - 0.1*a(-3) + e + 0.5*e(-2) + 0.3*u(+2);
gap = log(y/steady_state(y)) + diff(log(c)) + u;
spread = max(c, 0.98) + min(y, 2) + abs(a - 1) + normcdf(a, 0.1, 2) + normpdf(y) + erf(a)
    + cbrt(y) + (c > 0.5)*g(-1);
far = 0.5*far(+3) + c(+2)*y(-2) + max(a, 0*a(-1));
end;
initval; g = 0.1; k = 3; c = 1; y = 1.4; end;
"""
EXPERIMENTS = {
    "responses": """
        shocks; var e; stderr 0.02; var u = 0.01^2; corr u, e = -0.4; end;
        steady; stoch_simul(order=1, irf=12, ar=3); rho = 0.5; stoch_simul(order=1);""",
    "endval": """
        steady; alpha = 0.31; endval; g = g + 0.05; end; steady;
        shocks; var e; periods 1:3, 7; values -0.1 (rho/10);
        var u; periods 2 40; values 0.1 0.2; end;
        mshocks; var g; periods 2:4; values 1.5; end;
        perfect_foresight_setup(periods=40); perfect_foresight_solver;""",
    "histval": """
        steady;
        histval; k(0) = 0.8*k; a(0) = 0.1; a(-2) = -0.2; e(-1) = 0.05; c(0) = 1; y(0) = 1.3;
        y(-1) = 1.2; end;
        perfect_foresight_setup(periods=40); perfect_foresight_solver;""",
    "no steady state": """
        endval; k = 3.2; c = 1.05; end;
        perfect_foresight_setup(periods=15); perfect_foresight_solver;""",
    "homotopy": """
        homotopy_setup; alpha, 0.25, 0.5; g, 0.3; end; steady(homotopy_mode=1, homotopy_steps=20);
        shocks; var e = 1e-4; var g = 1e-4; end; stoch_simul(order=1, hp_filter=100);""",
}


def close(ours, theirs):
    np.testing.assert_allclose(np.squeeze(ours), np.squeeze(theirs), rtol=1e-7, atol=1e-7)


def assert_agreement(results, theirs, loglinear=False):
    compared = {"steady", "irf", "paths"} & set(results.tables)
    assert compared
    if "steady" in compared:
        close(np.log(results["steady"]) if loglinear else results["steady"], theirs.steady)
    if "paths" in compared:
        assert list(results["paths"].index) == list(theirs.paths.index)
        close(results["paths"], theirs.paths)
    if "irf" in compared:
        assert list(results["irf"].index) == list(theirs.irf.index)
        close(results["irf"], theirs.irf[results["irf"].columns])
        assert_same_moments(results, theirs.output)


def assert_same_moments(results, output):
    moments = results["moments"]
    close(moments["mean"], output["mean"])
    close(moments["standard_deviation"] ** 2, np.diag(output["var"]))
    varying = np.diag(output["var"]) > 0
    close(moments["autocorrelation_2"][varying], np.diag(output["autocorr"][1])[varying])
    if (shares := results["variance_decomposition"]).shape[1] > 1:
        theirs = output["variance_decomposition"]  # with 1e-14 added to each shock's variance
        moving = np.nanmax(theirs, axis=0) > 1e-4
        np.testing.assert_allclose(shares, theirs[:, moving], atol=1e-4)


def example(name):
    return (EXAMPLES / f"{name}.mod").read_text(errors="replace")


@pytest.mark.parametrize("experiment", EXPERIMENTS)
def test_language_and_timing_agree_with_dynare(real_dynare, write, experiment):
    path = write(EVERYTHING + EXPERIMENTS[experiment])
    assert_agreement(dynare.load(path).run(), real_dynare(path))


def test_steady_state_model_replaces_endval_as_in_dynare(real_dynare, write):
    path = write(
        "var k q; varexo x; model; k = 0.5*k(-1) + x; q = 0.5*q(+1) + k; end;"
        "steady_state_model; k = 2*x; q = 2*k; end;"
        "initval; k = 9; end; endval; x = 1; q = 7; end; simul(periods=4);"
    )
    assert_agreement(dynare.load(path).run(), real_dynare(path))


def test_written_files_run_in_dynare(real_dynare, load, tmp_path):
    model = load(EVERYTHING + EXPERIMENTS["endval"], {"beta": 0.97, "rho": -0.2})
    model.write(alone := tmp_path / "first" / "alone.mod")
    assert_agreement(model.run(), real_dynare(alone))
    saved = tmp_path / "second" / "saved.mod"
    paths = model.perfect_foresight(
        20, {"g": np.linspace(0.1, 0.2, 20)}, initial={"k": 2, "a": [0.1, 0, -0.1]}, save_as=saved
    )
    close(paths.loc[1:, list(model.endogenous)], real_dynare(saved).paths.loc[1:])


@needs_examples
@pytest.mark.parametrize("name", RUNNABLE)
def test_example_agrees_with_dynare(real_dynare, write, name):
    without_plots = write(re.sub(r"rplot \w+;", "", example(name)))
    assert_agreement(dynare.load(EXAMPLES / f"{name}.mod").run(), real_dynare(without_plots))


@needs_examples
@pytest.mark.parametrize(
    ("name", "cut_at", "command"),
    [
        ("example1", "stoch_simul;", "stoch_simul(order=1);"),
        ("fs2000", "estimated_params;", "stoch_simul(order=1, loglinear, relative_irf);"),
        ("Gali_2015", "stoch_simul(periods", "stoch_simul;"),
        ("Ramsey_Example", "stoch_simul(order=1", "stoch_simul(order=1);\n@#endif\n@#endif\n"),
    ],
)
def test_example_cut_to_first_order_agrees_with_dynare(real_dynare, write, name, cut_at, command):
    path = write(example(name).partition(cut_at)[0] + command)
    assert_agreement(dynare.load(path).run(), real_dynare(path), "loglinear" in command)


@needs_examples
def test_the_other_examples_are_refused_by_line():
    others = [path for path in EXAMPLES.rglob("*.mod") if path.stem not in RUNNABLE]
    assert others
    for path in others:
        with pytest.raises(InputError, match=rf"^{path.name}, line \d+: "):
            dynare.load(path)
