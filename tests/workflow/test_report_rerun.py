"""Reading results, and the work that a report keeps for a rerun."""

import json
import shutil

import pytest
import xarray as xr

from ddplink.linking import sfc
from ddplink.workflow import store
from ddplink.workflow.iamc.sfc import MODELS
from ddplink.workflow.jobs import digest
from ddplink.workflow.jobs.report import publish


@pytest.mark.parametrize(
    "name", ["DDP/energy", "DDP/exchange", "DDP/health", "macro/dsge/linked/DDP/bank"]
)
def test_a_result_is_read_as_xarray_reads_it(finished_run, name):
    path = finished_run / f"{name}.nc"
    ours, theirs = store.read_dataset(path), xr.load_dataset(path)
    xr.testing.assert_identical(ours, theirs)
    assert list(ours) == list(theirs)
    for variable in ours.variables:
        assert ours[variable].dtype == theirs[variable].dtype


def test_the_report_knows_every_stock_flow_model():
    assert MODELS == sfc.MODELS


def test_a_digest_is_kept_only_while_all_but_health_is_the_same(lean_run, tmp_path, monkeypatch):
    out = shutil.copytree(lean_run, tmp_path / "copy")
    monkeypatch.chdir(out)
    manifest, reads = json.loads((out / "manifest.json").read_text(encoding="utf-8")), []
    read = digest.read_before_health
    monkeypatch.setattr(digest, "read_before_health", lambda *a: reads.append(1) or read(*a))

    def is_read(code="same"):
        reads.clear()
        digest.digest(out, manifest, code)
        return bool(reads)

    assert is_read()
    publish(manifest, "same")
    assert len(reads) == 1
    for name in ("iamc.csv", "iamc.xlsx", "report.html"):
        assert (out / name).read_bytes() == (lean_run / name).read_bytes()
    manifest["configuration"]["health"]["vsl"] = 1e6
    assert not is_read()
    manifest["inputs"]["report/history.csv"]["sha256"] = "another"
    assert is_read()
    shutil.copy(out / "REF/economy.nc", out / "DDP/economy.nc")
    assert is_read()
    assert is_read("edited")
