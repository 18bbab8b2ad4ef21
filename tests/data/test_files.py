"""A result is written whole or not at all."""

import errno
import tempfile

import pytest

from ddplink.data.files import replacing


def test_file_appears_only_when_complete(tmp_path):
    path = tmp_path / "new" / "result.nc"
    with replacing(path) as temporary:
        temporary.write_text("all")
        assert temporary.suffix == ".nc"
        assert not path.exists()
    assert path.read_text() == "all"
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize("failure", [RuntimeError, KeyboardInterrupt])
def test_failure_leaves_the_old_file_and_nothing_else(tmp_path, failure):
    path = tmp_path / "result.csv"
    path.write_text("old")
    with pytest.raises(failure), replacing(path) as temporary:
        temporary.write_text("half")
        raise failure
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


def test_full_disk_is_named_whatever_the_writer_says_and_nothing_is_left(tmp_path, monkeypatch):
    def full(**_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(tempfile, "TemporaryFile", full)
    path = tmp_path / "result.nc"
    with pytest.raises(OSError, match=tmp_path.name) as raised, replacing(path) as temporary:
        temporary.write_text("half")
        raise RuntimeError("NetCDF: HDF error")
    assert raised.value.errno == errno.ENOSPC
    assert not list(tmp_path.iterdir())
