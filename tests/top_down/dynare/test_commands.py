import subprocess
import sys

import pytest

from ddplink.workflow.cli import main

MODEL = """
@#ifndef size
@#define size = 1
@#endif
var k q; varexo x; model; k = 0.5*k(-1) + x; q = 0.5*q(+1) + x; end;
"""
TRANSITION = MODEL + "steady; endval; x = @{size}; end; steady; simul(periods=2);"


@pytest.fixture
def out(tmp_path):
    return tmp_path / "my results"


@pytest.fixture
def mod(write, out):
    return lambda text, *more: main(["mod", str(write(text)), "--out", str(out), *more])


def tables(out):
    return {path.name: path.read_text().split() for path in out.iterdir()}


def test_transition_is_written_from_period_zero_with_both_steady_states(mod, out):
    assert mod(TRANSITION, "-D", "size=2") == 0
    assert tables(out) == {
        "steady-1.csv": ["variable,value", "k,0.0", "q,0.0"],
        "steady.csv": ["variable,value", "k,4.0", "q,4.0"],
        "paths.csv": ["period,k,q", "0,0.0,0.0", "1,2.0,4.0", "2,3.0,4.0", "3,4.0,4.0"],
    }


def test_responses_are_written_from_period_one(mod, out):
    assert mod(MODEL + "shocks; var x = 4; end; stoch_simul(irf=2, ar=1) k;") == 0
    written = tables(out)
    assert written["irf.csv"] == ["shock,period,k", "x,1,2.0", "x,2,1.0"]
    assert written["moments.csv"][0] == "variable,mean,standard_deviation,autocorrelation_1"
    assert float(written["moments.csv"][1].split(",")[2]) == pytest.approx(2 / 0.75**0.5)


@pytest.mark.parametrize(
    ("text", "status", "message"),
    [
        (MODEL + "steady;\nforecast;", 2, "m.mod, line 7: "),
        (MODEL, 2, "asks for no result"),
        (MODEL.replace("0.5*k", "2*k") + "steady; check;", 3, "Blanchard-Kahn"),
    ],
)
def test_failure_leaves_no_result_that_looks_current(mod, out, capsys, text, status, message):
    mod(TRANSITION)
    (out / "irf.csv").write_text("the user's own")
    assert mod(text) == status
    assert message in capsys.readouterr().err
    assert list(tables(out)) == ["irf.csv"]


def test_missing_file_and_unusable_folder_are_bad_input(mod, out, capsys):
    assert main(["mod", str(out / "absent.mod"), "--out", str(out)]) == 2
    assert "no such file" in capsys.readouterr().err
    out.write_text("a file")
    assert mod(TRANSITION) == 2


def test_what_is_passed_over_is_said(mod, capsys):
    assert mod(MODEL + "steady; rplot k;\nshocks; var x; periods 1; values 1; end;") == 0
    notes = capsys.readouterr().err
    assert "line 6: rplot only displays" in notes
    assert "line 7: no later command uses" in notes


def test_reading_models_and_solving_a_path_import_only_what_they_need(write, out):
    script = f"""
import sys
from ddplink.top_down import dsge, sfc
from ddplink.workflow.cli import main
dsge.load(), sfc.load()
assert not {{"pandas", "scipy", "xarray"}} & set(sys.modules)
assert main(["mod", {str(write(TRANSITION))!r}, "--out", {str(out)!r}]) == 0
assert "xarray" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True)
