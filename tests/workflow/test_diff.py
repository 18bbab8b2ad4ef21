"""`ddplink diff`, on a run and on edited copies of it."""

import hashlib
import json
import shutil

import pandas as pd
import pytest

from ddplink.workflow import layout
from ddplink.workflow.cli import main


@pytest.fixture
def copy(lean_run, tmp_path):
    return shutil.copytree(lean_run, tmp_path / "B")


@pytest.fixture
def said(lean_run, copy, capsys):
    def diff(*flags, status=0):
        capsys.readouterr()
        assert main(["diff", str(lean_run), str(copy), *flags]) == status
        printed = capsys.readouterr()
        return [line.strip() for line in (printed.out + printed.err).splitlines()]

    return diff


def edit_manifest(folder, edit):
    manifest = json.loads((folder / layout.MANIFEST).read_text())
    edit(manifest)
    (folder / layout.MANIFEST).write_text(json.dumps(manifest))


def replace_input(folder, old, new, text):
    digest = hashlib.sha256(text.encode()).hexdigest()
    (folder / layout.kept_input(digest, new)).write_text(text)

    def edit(manifest):
        manifest["inputs"][new] = manifest["inputs"].pop(old) | {"sha256": digest}

    edit_manifest(folder, edit)


def test_a_run_is_the_same_as_its_copy(said):
    assert said()[2:] == ["", "The inputs are the same.", "", "The results are the same."]


def test_setting_override_and_results_of_a_real_rerun(lean, lean_run, capsys):
    override = "{table: health/parameters, where: {parameter: breathing_rate}, times: 2}"
    assert lean.run("--set", "health.vsl=1e7", "--set", f"overrides.air={override}")[0] == 0
    assert main(["diff", str(lean_run), str(lean.out)]) == 0
    said = capsys.readouterr().out
    assert "health.vsl: not set -> 10000000" in said
    assert 'overrides.air: not set -> {"table": "health/parameters"' in said
    assert "DDP, Health|Benefit, 2040" in said
    assert "GDP|Relative Change" not in said


def test_rows_are_named_whatever_form_the_table_has(said, copy):
    table = (
        "Costs\nTechnology;Parameter;Value;Unit;Source;Notes\n"
        "wind;variable_cost;87,5;CNY/GJ;mine;\nmine;variable_cost;20,0;CNY/GJ;mine;as it was\n"
        "steam;variable_cost;1;CNY/GJ;mine;\n"
    )
    replace_input(copy, "energy/parameters.csv", "energy/parameters.txt", table)
    lines = said()
    assert lines[lines.index("energy/parameters.txt") + 1 :][:3] == [
        "wind, variable_cost: 100 CNY/GJ -> 87.5 CNY/GJ",
        "only in B: steam, variable_cost: 1 CNY/GJ",
        "",
    ]


def test_years_as_columns_are_the_same_figures(said, copy):
    table = "commodity,2020,unit,source\nmetal,1600,Mt,mine\nwarmth,300,PJ,mine\n"
    replace_input(copy, "energy/demands.csv", "energy/demands.csv", table)
    assert any(line.startswith("has the same figures") for line in said())
    shutil.rmtree(copy / ".cache")
    assert "differs" in said()


def test_moves_are_found_in_their_year_and_rounding_is_not(said, copy):
    iamc = pd.read_csv(copy / layout.IAMC, float_precision="round_trip")
    iamc[["2030", "2040"]] *= 1 + 1e-9
    iamc.loc[iamc.eval("Scenario == 'DDP' & Variable == 'Price|Carbon'"), "2030"] = 250
    iamc[iamc["Variable"] != "GDP|MER"].to_csv(copy / layout.IAMC, index=False)
    lines = said()
    assert "DDP, Price|Carbon, 2030: 200 -> 250 CNY_2020/t CO2" in lines
    assert any(line.startswith("ddplink linked: 1 of ") for line in lines)
    assert lines[lines.index("Only in A") + 1] == "REF, GDP|MER (billion CNY_2020/yr)"


def test_long_lists_end_unless_all_is_asked_for(said, copy):
    iamc = pd.read_csv(copy / layout.IAMC)
    iamc.assign(**{"2040": 2 * iamc["2040"]}).to_csv(copy / layout.IAMC, index=False)
    assert "more; --all lists them" in said()[-1]
    assert len(said("--all")) > 50


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda out: (out / "iamc.csv").rename(out / "iamc.csv.outdated"), "did not finish"),
        (lambda out: shutil.rmtree(out), "has no manifest.json"),
        (lambda out: (out / "iamc.csv").write_text("a;b"), "is not as ddplink wrote it"),
        (lambda out: (out / "manifest.json").write_text("[]"), "is not as ddplink wrote it"),
        (lambda out: edit_manifest(out, lambda m: m.update(format_version=99)), "a later ddplink"),
    ],
)
def test_folder_without_readable_results_is_refused(said, copy, spoil, message):
    spoil(copy)
    assert message in said(status=2)[0]
