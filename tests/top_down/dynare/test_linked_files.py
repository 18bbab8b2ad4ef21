"""The file that a linked run of a user's model saves, run by our reader and by Dynare."""

from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from ddplink import workflow
from ddplink.linking import own_models
from ddplink.top_down import dynare

EXAMPLE = Path(workflow.__file__).parent / "examples" / "own_mod" / "abatement.mod"
PATHS = xr.Dataset(
    {"carbon_price": ("year", [5.0, 10, 110]), "gdp": ("year", [1e5, 1.2e5, 1.5e5])},
    {"year": [2020, 2025, 2030]},
)
CASES = {
    "example": (
        EXAMPLE.read_text(),
        dict(paths={"tax": "carbon_price", "y": {"path": "gdp", "scale": 1e3}}, initial={"k": 50}),
    ),
    "forward": (
        "var q; varexo x; parameters b; model; q = b*q(+1) + x; end;",
        dict(periods_a_year=2, parameters={"b": 0.9}),
    ),
    "backward": ("var k; varexo x; model; k = k(-1) + x; end;", dict(initial={"k": 7})),
    "static": ("var y; varexo x; model; y = 2*x; end;", {}),
}


@pytest.mark.parametrize("program", ["ddplink", "dynare"])
@pytest.mark.parametrize("case", CASES)
def test_saved_file_gives_the_linked_path(request, write, tmp_path, case, program):
    text, keys = CASES[case]
    model = own_models.OwnModel(**{"file": write(text), "paths": {"x": "carbon_price"}, **keys})
    pathway = SimpleNamespace(exchange=PATHS, economy=PATHS)
    own_models.solve("mine", model, pathway, pathway, out := tmp_path / "out")
    if program == "dynare":
        theirs = request.getfixturevalue("real_dynare")(out / "linked.mod").paths
    else:
        theirs = dynare.load(out / "linked.mod").run()["paths"]
    ours = pd.read_csv(out / "paths.csv", index_col="period").loc[1:, list(theirs)]
    np.testing.assert_allclose(theirs.loc[ours.index], ours, rtol=1e-7, atol=1e-7)
