from functools import cache

import pytest
import xarray as xr

from ddplink.data import SHIPPED
from ddplink.top_down import dsge


@pytest.fixture(scope="session")
def dsge_inputs():
    return dsge.load()


@pytest.fixture(scope="session")
def saved(request, tmp_path_factory):
    """The files for Dynare, a folder for each model: the pipeline's, if other tests run it."""
    if any("finished_run" in test.fixturenames for test in request.session.items):
        return request.getfixturevalue("finished_run") / "macro" / "dsge" / "published"
    return tmp_path_factory.mktemp("published")


@pytest.fixture(scope="session")
def published(dsge_inputs, saved):
    """A model's published experiments, solved once."""

    @cache
    def result(model):
        if (file := saved / f"{model}.nc").exists():
            return xr.load_dataset(file)
        return dsge.solve(dsge_inputs, model, save_in=saved / model)

    return result


@pytest.fixture
def edited(tmp_path):
    """`edited(name=(old, new))` loads with shipped files changed; `bank_mod` is bank.mod."""
    folder = tmp_path / "dsge"
    folder.mkdir()

    def load(**changes):
        for key, (old, new) in changes.items():
            name = ".".join(key.rsplit("_", 1))
            source = dsge.MODEL_FILES if name.endswith(".mod") else SHIPPED / "dsge"
            text = (source / name).read_text(encoding="utf-8")
            assert old in text
            (folder / name).write_text(text.replace(old, new, 1), encoding="utf-8")
        return dsge.load([folder, SHIPPED / "dsge"])

    load.folder = folder
    return load
