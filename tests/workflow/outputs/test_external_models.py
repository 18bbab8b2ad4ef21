"""What is published when a shipped example replaces one side of the link."""

import json
import re
import shutil

import pandas as pd
import pytest

from ddplink.linking.external import ExternalLink
from ddplink.linking.steps import converge
from ddplink.workflow import load_inputs
from ddplink.workflow.config.layers import gather
from ddplink.workflow.config.schema import configuration
from ddplink.workflow.hashes import ROOT
from ddplink.workflow.outputs import store
from ddplink.workflow.outputs.iamc import headline_lines
from ddplink.workflow.pipeline import Pipeline

EXAMPLES = ROOT / "workflow" / "examples"


def published(out):
    """The linked rows by scenario and variable, the report without scripts, and its sections."""
    table = pd.read_csv(out / "iamc.csv").query("Model == 'ddplink linked'")
    (line,) = headline_lines(table)
    assert re.fullmatch(
        r"DDP against .*: energy CO2 -.*price .*GDP -.*deaths avoided, worth .*", line
    )
    page = (out / "report.html").read_text(encoding="utf-8").partition("</main>")[0]
    return table.set_index(["Scenario", "Variable"]), page, re.findall('<section id="(.*?)"', page)


def test_the_abatement_curve_converges_on_chinas_tables(assess, publish, tmp_path, monkeypatch):
    monkeypatch.chdir(EXAMPLES / "own_energy")
    content = gather(EXAMPLES / "own_energy/config.yaml", ["run.macro=[]", "health.draws=100"])
    pipeline = Pipeline(configuration(content))
    monkeypatch.chdir(tmp_path)
    inputs, pathways, words = load_inputs(), {}, pipeline.config.link.energy_command
    for name, scenario in pipeline.scenarios.items():
        link = ExternalLink(
            inputs, scenario, pathways.get("REF"), energy_command=words, folder=tmp_path
        )
        pathways[name] = converge(link, None, 0.1, 8)
        store.write_pathway(pathways[name], tmp_path / name)
    assess(tmp_path, draws=100)
    publish(tmp_path, pipeline.manifest())

    table, page, sections = published(tmp_path)
    final = table["2060"]
    assert table.loc[("REF", "Emissions|CO2|Energy"), "2020"] == 4800 + 1600 + 1500 + 700 + 600
    cut = 1 - final["DDP", "Emissions|CO2|Energy"] / final["REF", "Emissions|CO2|Energy"]
    assert cut == pytest.approx(0.65)
    # The curve alone would need 400 * 0.65 / 0.35. Lower output does a little of the work.
    assert 700 < final["DDP", "Price|Carbon"] < 400 * 0.65 / 0.35
    taxed = pathways["DDP"].economy["co2"].sel(year=2060).sum().item()
    assert taxed == pytest.approx(final["DDP", "Emissions|CO2|Energy"])
    assert final["DDP", "GDP|Change"] < 0 < final["DDP", "Health|Avoided Deaths"]
    roots = {variable.split("|")[0] for variable in final["DDP"].index}
    assert not roots & {"Primary Energy", "Capacity", "Carbon Capture", "Investment", "GDP Bridge"}
    assert "sectors" in sections
    assert not {"primary-energy", "flows", "comparison", "reconciliation"} & set(sections)
    assert page.index("energy model was replaced by the command") < page.index('class="cards"')


def test_the_pipeline_runs_an_economy_and_a_model_file_of_the_users(
    workspace, publish, small_data, tmp_path, monkeypatch
):
    folder = shutil.copytree(EXAMPLES / "own_economy", tmp_path / "我的 model's $HOME")
    shutil.copytree(EXAMPLES / "own_mod", folder / "mod")
    monkeypatch.chdir(folder)
    model = gather(folder / "mod/config.yaml")["models"]["abatement"]
    run = workspace(["--config", "config.yaml", "--data", str(small_data)])
    assert run.run("--set", f"models.abatement={json.dumps(model)}")[0] == 0

    manifest = json.loads((run.out / "manifest.json").read_text(encoding="utf-8"))
    assert manifest["replaced"] == ["economy"]
    own = {"economy_command/1/economy.py", "models/abatement/1/abatement.mod"}
    assert own <= set(manifest["inputs"])
    table, page, sections = published(run.out)
    final = table["2040"]["DDP"]
    cost = final["Policy Cost|Additional Total Energy System Cost"]
    assert final["GDP|Change"] == pytest.approx(-1.3 * cost, rel=1e-5)
    assert final["Health|Net Benefit"] == pytest.approx(final["Health|Benefit"] - 1.3 * cost, 1e-5)
    roots = {variable.split("|")[0] for variable in final.index}
    assert not roots & {"Consumption", "Output", "Welfare", "Demand Driver", "GDP Bridge"}
    assert {"primary-energy", "gdp", "own-models"} <= set(sections)
    assert not {"sectors", "comparison", "reconciliation", "dsge", "sfc"} & set(sections)
    assert "economy was replaced by the command" in page
    models = {"ddplink linked", "ddplink dsge-abatement"}
    assert set(pd.read_csv(run.out / "iamc.csv")["Model"]) == models

    # Its results are still there, but no longer asked for.
    publish(run.out, manifest | {"configuration": manifest["configuration"] | {"models": {}}})
    assert "own-models" not in published(run.out)[2]
