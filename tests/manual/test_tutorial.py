"""docs/tutorial.md, step by step, with the small energy system laid over the study."""

import re
import shutil
from pathlib import Path

import pandas as pd
import pytest

from ddplink.workflow.cli import main


def last_year_of_ddp(folder):
    table = pd.read_csv(f"{folder}/iamc.csv").query("Scenario == 'DDP'")
    return table.set_index("Variable").iloc[:, -1]


def test_tutorial_ends_with_the_changes_that_it_promises(
    follow, page, small_data, lean_run, capsys
):
    """The study starts with the results of a run on the same inputs, to spare its first link."""
    for arguments in follow("tutorial.md"):
        assert main(arguments) == 0
        if arguments[0] == "init":
            shutil.copytree(small_data, "study/data", dirs_exist_ok=True)
            shutil.copytree(lean_run, "study/results")

    printed = capsys.readouterr().out
    for shown in re.findall(r"```text\n(.*?)```", page("tutorial.md"), re.S):
        assert shown in printed
    before, after = last_year_of_ddp("study/before"), last_year_of_ddp("study/results")
    assert after["GDP|Relative Change"] < before["GDP|Relative Change"] < 0
    assert after["Health|Benefit"] / before["Health|Benefit"] == pytest.approx(4 / 5.31, rel=0.02)
    assert after["Emissions|CO2|Energy"] == pytest.approx(before["Emissions|CO2|Energy"], rel=1e-4)
    assert after["Health|Net Benefit"] < before["Health|Net Benefit"]
    kept, copy = (Path(f"study/{run}/REF/energy.nc").stat() for run in ("results", "before"))
    assert kept.st_mtime == copy.st_mtime
