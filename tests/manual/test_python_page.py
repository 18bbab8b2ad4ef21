"""docs/python.md, as written."""

import re
import runpy
from importlib import import_module
from pathlib import Path

import pytest

from ddplink.workflow.outputs.store import read_pathway

PAGE = (Path(__file__).parents[2] / "docs" / "python.md").read_text(encoding="utf-8")


def test_tutorial_runs_and_cheaper_solar_is_built(finished_run, shared_lps, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("tutorial.py").write_text("\n".join(re.findall(r"```python\n(.*?)```", PAGE, re.S)))
    made = runpy.run_path("tutorial.py")

    def solar(pathway):
        return (
            pathway.energy["capacity"]
            .sel(technology=["solar_north", "solar_east"], year=2060)
            .sum()
        )

    assert solar(made["reference"]) > 1.05 * solar(read_pathway(finished_run / "REF"))
    assert made["gdp_change"].sel(year=2025) == pytest.approx(0, abs=1e-6)
    assert made["gained"]["benefit"].sel(year=2050) > 0
    assert "GDP against REF" in Path("gdp.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("module", sorted(set(re.findall(r"`(ddplink\.[a-z][\w.]+)`", PAGE))))
def test_every_public_name_is_on_the_page(module):
    names = import_module(module).__all__
    assert [name for name in names if not re.search(rf"`{name}\b", PAGE)] == []
