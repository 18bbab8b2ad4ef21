"""The files that the guides give are valid, and the variables and tables that they name exist."""

import csv
import re
import shutil
from pathlib import Path

import pandas as pd
import pytest
import yaml

from ddplink.data import SHIPPED
from ddplink.workflow.cli import main

HOW_TOS = [
    f"how-to/{name}.md"
    for name in ("phase-out", "trading-scheme", "carbon-budget", "gdp-and-population", "horizon")
]


def blocks(text, language):
    return re.findall(rf"```{language}\n(.*?)```", text, re.S)


def first_cells(text):
    """Return the names in backticks in the first column of the text's tables."""
    cells = re.findall(r"(?m)^\| (`.*?) \|", text)
    return [name.replace(r"\|", "|") for cell in cells for name in re.findall("`(.*?)`", cell)]


@pytest.fixture(scope="module")
def variables(finished_run):
    table = pd.read_csv(finished_run / "iamc.csv")
    return set(table.query("Model == 'ddplink linked'")["Variable"])


@pytest.mark.parametrize("name", [*HOW_TOS, "scenarios.md"])
def test_files_of_a_page_pass_the_check_with_the_flags_of_its_run(follow, name):
    checked = 0
    for command, *flags in follow(name):
        if command == "init":
            assert main([command, *flags]) == 0
        elif command == "run":
            inputs = flags[: flags.index("--out")] if "--out" in flags else flags
            assert main(["check", *inputs]) == 0
            checked += 1
    assert checked


def test_every_fragment_of_a_scenario_passes_the_check(page, tmp_path):
    fragments = blocks(page("scenarios.md"), "yaml") + blocks(page("swapping.md"), "yaml")
    (tmp_path / "scenarios").mkdir()
    for number, fragment in enumerate(fragments):
        scenario = {"extends": "REF", "same_as_reference_until": 2025} | yaml.safe_load(fragment)
        (tmp_path / "scenarios" / f"S{number}.yaml").write_text(yaml.safe_dump(scenario))
    names = ",".join(f"S{number}" for number in range(len(fragments)))
    assert main(["check", "--data", str(tmp_path), "--set", f"run.scenarios={names}"]) == 0


@pytest.mark.parametrize("name", HOW_TOS[:3])
def test_python_of_a_how_to_reads_a_runs_results(page, name, finished_run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    [code] = blocks(page(name), "python")
    results = Path(re.search(r'open_dataset\("(.*?)"', code)[1])
    assert f"={results.parent.name} --out {results.parts[0]}\n" in page(name)
    results.parent.mkdir(parents=True)
    shutil.copy(finished_run / "DDP" / results.name, results)
    exec(code, {})


@pytest.mark.parametrize("name", [*HOW_TOS, "tutorial.md"])
def test_variables_that_a_guide_names_are_published(page, name, variables):
    named = set(re.findall(r"`([A-Z][\w ]+\|[\w |]+)`", page(name).replace(r"\|", "|")))
    assert named
    assert named <= variables


def test_outputs_page_lists_the_variables_of_the_linked_model_and_no_others(page, variables):
    text = page("reference/outputs.md")
    listed = first_cells(text[text.index("### Energy model") : text.index("### Health")])
    patterns = [re.sub(r"<\w+>", ".+", re.escape(name)) for name in listed]
    found = {pattern: {v for v in variables if re.fullmatch(pattern, v)} for pattern in patterns}
    assert [pattern for pattern in found if not found[pattern]] == []
    described = set().union(*found.values())
    totals = {name[: bar.start()] for name in described for bar in re.finditer(r"\|", name)}
    assert {v for v in variables - described - totals if not v.startswith("Health|")} == set()


def test_data_page_counts_the_shipped_rows_and_their_assumptions(page):
    pattern = r"(?m)^\| `(\w+)` \|.*\| ([\d,]+) \| (\d+)% \| (\d+)% \|$"
    stated = {folder: rest for folder, *rest in re.findall(pattern, page("reference/data.md"))}
    counted = {}
    for folder in {table.parent for table in SHIPPED.glob("*/*.csv")}:
        tables = (table.read_text(encoding="utf-8") for table in folder.glob("*.csv"))
        sources = [row["source"] for text in tables for row in csv.DictReader(text.splitlines())]
        assumed = round(100 * sum(s.startswith("assumption") for s in sources) / len(sources))
        counted[folder.name] = [f"{len(sources):,}", str(100 - assumed), str(assumed)]
    assert stated == counted
