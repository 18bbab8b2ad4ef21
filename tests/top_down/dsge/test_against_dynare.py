"""The files that are written for Dynare: run by `ddplink mod`'s reader, and by Dynare itself."""

import numpy as np
import pytest

from ddplink.top_down import dynare
from ddplink.top_down.dsge.inputs import VARIANTS

TRANSITIONS = [
    ("dual", "script_tight_loose", dict(start="script", case="tight_loose")),
    ("bank", "combined", dict(case="combined")),
    ("bank", "combined_with_tax", dict(case="combined_with_tax")),
    ("growth", "growth", {}),
    ("heutel", "policy_on", dict(case="policy_on")),
    ("heutel", "policy_off", dict(case="policy_off")),
    ("dice", "policy_off", dict(case="policy_off")),
]
LONG = ("bank", "dice")
"""The models that need `bytecode`: Dynare's default solver takes ten seconds for each path."""


def gap(ours, theirs):
    return np.abs(ours.to_numpy() - theirs.to_numpy()).max()


def path_gap(result, where, paths):
    names = list(paths.columns)
    ours = result["path"].sel(**where, variable=names).to_pandas()
    return gap(ours.loc[1:], paths.loc[1:])


@pytest.mark.parametrize(("model", "case", "where"), TRANSITIONS)
def test_saved_transition_gives_the_result(published, saved, model, case, where):
    result = published(model)
    paths = dynare.load(saved / model / f"path_{case}.mod").run()["paths"]
    assert path_gap(result, where, paths) < 1e-9


@pytest.mark.parametrize(("model", "case", "where"), TRANSITIONS)
def test_dynare_gives_the_saved_transition(
    real_dynare, published, saved, record_property, model, case, where
):
    result = published(model)
    theirs = real_dynare(saved / model / f"path_{case}.mod", bytecode=model != "growth")
    found = path_gap(result, where, theirs.paths)
    record_property("gap", float(found))
    assert found < 1e-7


@pytest.mark.parametrize("name", VARIANTS)
def test_dynare_agrees_on_each_model_file(
    real_dynare, dsge_inputs, tmp_path, record_property, name
):
    path = tmp_path / "model.mod"
    dsge_inputs.models[name].write(path)
    # Dynare takes no step from residuals below 1.5e-8, and would stall short of the fixture's 1e-9.
    path.write_text(path.read_text().replace("_solver;", "_solver(tolf=2e-8);"))
    ours = dynare.load(path).run()
    theirs = real_dynare(path, bytecode=VARIANTS[name].model in LONG)
    gaps = [gap(ours["steady"]["value"], theirs.steady)]
    if "irf" in ours.tables:
        gaps.append(gap(ours["irf"], theirs.irf.reindex(columns=theirs.names).fillna(0)))
    if "paths" in ours.tables:
        gaps.append(gap(ours["paths"].loc[1:, theirs.names], theirs.paths.loc[1:]))
    record_property("gap", float(max(gaps)))
    assert max(gaps) < 1e-7
