"""The default run still publishes every file, variable, column and unit that a release's did."""

import json
import runpy
from pathlib import Path

import pandas as pd

describe = runpy.run_path(str(Path(__file__).with_name("record.py")))["describe"]


def rows(table):
    return set(table[["Model", "Variable", "Unit"]].itertuples(index=False, name=None))


def test_every_iamc_variable_keeps_its_model_and_unit(stored, finished_run):
    expected = rows(pd.read_csv(stored / "iamc_variables.csv"))
    table = pd.read_csv(finished_run / "iamc.csv")
    assert list(table)[:5] == ["Model", "Scenario", "Region", "Variable", "Unit"]
    assert sorted(expected - rows(table.query("Region == 'China'"))) == []
    assert sorted(expected - rows(pd.read_excel(finished_run / "iamc.xlsx", "data"))) == []


def test_every_file_keeps_its_variables_with_their_dimensions_and_units(stored, finished_run):
    lost = []
    for entry in json.loads((stored / "files.json").read_text(encoding="utf-8")):
        for name in entry["files"]:
            if (finished_run / name).is_file():
                held = describe(finished_run / name)
                lost += [f"{name}: {line}" for line in entry["hold"] if line not in held]
            else:
                lost.append(name)
    assert lost == []
