from functools import cache, partial

import pytest

from ddplink.data import SHIPPED
from ddplink.top_down import sfc


@pytest.fixture(scope="session")
def models():
    return sfc.load()


@pytest.fixture(scope="session")
def solved(models):
    """`solved(model, experiment, ...)` is `sfc.solve` on the shipped tables, once for all tests."""
    return cache(partial(sfc.solve, models))


@pytest.fixture
def edited(tmp_path):
    """`edited(file, old, new)` puts a changed copy in a user's folder, and gives the folders."""

    def edit(file, old, new):
        own = tmp_path / "sfc" / file
        shipped = (sfc.MODEL_FILES if file.endswith(".mod") else SHIPPED / "sfc") / file
        text = (own if own.exists() else shipped).read_text(encoding="utf-8")
        assert old in text
        own.parent.mkdir(parents=True, exist_ok=True)
        own.write_text(text.replace(old, new, 1), encoding="utf-8")
        return [tmp_path / "sfc", SHIPPED / "sfc"]

    return edit
