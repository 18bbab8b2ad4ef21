"""`ddplink diff`, on a run and on edited copies of it."""

import hashlib
import json
import shutil

import pandas as pd
import pytest

from ddplink.workflow.cli import main
from ddplink.workflow.config.schema import configuration
from ddplink.workflow.outputs import layout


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


def test_setting_override_and_only_the_results_that_moved_are_named(said, copy):
    override = {"table": "health/parameters", "where": {"parameter": "breathing_rate"}, "times": 2}
    config = configuration({"health.vsl": 1e7, "overrides.air": override})
    changed = config.model_dump(mode="json", include={"health", "overrides"})
    edit_manifest(copy, lambda manifest: manifest["configuration"].update(changed))
    iamc = pd.read_csv(copy / layout.IAMC)
    iamc.loc[iamc["Variable"] == "Health|Benefit", ["2030", "2040"]] *= 2
    iamc.to_csv(copy / layout.IAMC, index=False)
    said = "\n".join(said())
    assert "health.vsl: not set -> 10000000" in said
    assert 'overrides.air: not set -> {"table": "health/parameters"' in said
    assert "DDP, Health|Benefit, 2040" in said
    assert "GDP|Relative Change" not in said


def test_missing_scenario_is_named_first_with_its_whole_reason(said, copy):
    reason = ["No solution:", *(f"limit {number}" for number in range(12))]
    edit_manifest(copy, lambda manifest: manifest.update(missing={"1.5C": "\n".join(reason)}))
    assert said()[3:18] == ["B is incomplete: 1.5C has no results.", *reason, ""]


def test_scenario_with_a_dot_in_its_name_is_compared(lean_run, tmp_path, capsys):
    for name, price in (("A", "200.0"), ("B", "250.0")):
        folder = shutil.copytree(lean_run, tmp_path / name)
        for path in (folder / layout.MANIFEST, folder / layout.IAMC):
            text = path.read_text().replace("DDP", "1.5C")
            path.write_text(text.replace(",200.0", f",{price}"))
        edit_manifest(folder, lambda m, name=name: m["scenarios"]["1.5C"].update(description=name))
    assert main(["diff", str(tmp_path / "A"), str(tmp_path / "B")]) == 0
    said = capsys.readouterr().out
    assert 'Scenario 1.5C\n    description: "A" -> "B"' in said
    assert "1.5C, Price|Carbon, 2040: 200 -> 250" in said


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
    iamc = pd.read_csv(copy / layout.IAMC)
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
