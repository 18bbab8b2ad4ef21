"""The pipeline under Snakemake's own command line, and inside another Snakefile."""

import json
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pandas as pd
import pytest

from ddplink.workflow import SNAKEFILE

PAGE = SNAKEFILE.parent / "docs" / "python.md"
EXAMPLE = re.search(r"```snakemake\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.S)[1]


def test_documented_module_runs_under_the_hosts_folder(
    snakemake_here, tmp_path, small_data, lean_run
):
    (tmp_path / "Snakefile").write_text(EXAMPLE.replace("GDP|Relative Change", "GDP|MER"))
    run = {"data": str(small_data), "out": "china", "scenarios": [], "macro": [], "alone": False}
    (tmp_path / "my.json").write_text(json.dumps({"ddplink": {"run": run}}))
    snakemake_here(tmp_path, "--configfile", "my.json")
    made = {path.name for path in tmp_path.iterdir()} - {"Snakefile", "my.json", ".snakemake"}
    assert made == {"china", "gdp.csv"}
    expected = pd.read_csv(lean_run / "iamc.csv").query("Scenario == 'REF' & Variable == 'GDP|MER'")
    assert (
        pd.read_csv(tmp_path / "gdp.csv", header=None).values.tolist() == expected.values.tolist()
    )


def test_module_with_a_prefix_works_in_that_folder(snakemake, tmp_path, small_data):
    (tmp_path / "Snakefile").write_text(
        f"module m:\n    snakefile: {str(SNAKEFILE)!r}\n    prefix: '甲 乙'\n"
        f"    config: {{'run': {{'data': {str(small_data)!r}}}}}\n"
        "use rule * from m\n"
    )
    snakemake(tmp_path, "甲 乙/results/REF/rounds/1/economy.csv")
    assert not (tmp_path / "results").exists()


def test_directory_flag_and_a_configuration_files_own_paths(snakemake_here, tmp_path, small_data):
    (tmp_path / "study").mkdir()
    (tmp_path / "study/tables").symlink_to(small_data)
    (tmp_path / "study/my.yaml").write_text("run.data: tables")
    flags = ["-s", SNAKEFILE, "--configfile", "study/my.yaml", "--directory", "work", "--"]
    snakemake_here(tmp_path, *flags, "results/REF/rounds/1/economy.csv")
    assert "warmth" in (tmp_path / "work/results/REF/rounds/1/economy.csv").read_text()


def test_later_layers_replace_single_values_and_leave_their_siblings(
    snakemake, tmp_path, small_data
):
    """And `false`, which Snakemake passes on as text, is false. Only these tables have MINE."""
    (shutil.copytree(small_data, tmp_path / "data") / "scenarios/MINE.yaml").write_text(
        "extends: DDP"
    )
    (tmp_path / "one.yaml").write_text("run: {data: data, scenarios: MINE}\nrun.macro: [dsge]")
    (tmp_path / "two.yaml").write_text("run: {macro: [sfc]}")
    flags = ["-s", SNAKEFILE, "--dry-run", "--configfile", "one.yaml", "two.yaml"]
    said = snakemake(tmp_path, *flags, "--config", "run={alone: false}")
    assert "sfc_published" in said
    assert "MINE/health.nc" in said
    assert "dsge_published" not in said
    assert "bottom_up_alone" not in said


def test_bad_configuration_withdraws_the_results_unless_nothing_was_to_run(snakemake, lean):
    (lean.out.parent / "my.yaml").write_text(
        json.dumps({"run": {"out": lean.out.name}, "link": {"tolerence": 0.1}})
    )
    flags = ["-s", SNAKEFILE, "--configfile", "my.yaml"]
    for mode in (["--dry-run"], ["--rulegraph=mermaid-js"], []):
        assert (lean.out / "report.html").exists()
        said = snakemake(lean.out.parent, *flags, *mode, status=1)
        assert 'Did you mean "tolerance"' in said
        assert "Traceback" not in said
    assert not (lean.out / "report.html").exists()


def test_second_clone_is_refused_where_it_differs_from_the_installed_one(snakemake, tmp_path):
    root = SNAKEFILE.parent
    for name in ("bottom_up", "data", "health", "linking", "top_down", "workflow"):
        shutil.copytree(root / name, tmp_path / name, ignore=shutil.ignore_patterns("*.pyc"))
    shutil.copy(SNAKEFILE, tmp_path)
    assert "rule report:" in snakemake(tmp_path, "--dry-run")
    (tmp_path / "data/china/energy/settings.csv").write_text("a bad table")
    said = snakemake(tmp_path, "--dry-run", status=1)
    assert f"the installed ddplink is {root.resolve()}" in said
    assert "differ in data/china/energy/settings.csv" in said


@pytest.mark.skipif(sys.platform == "win32", reason="needs a symbolic link")
def test_jobs_start_from_a_python_whose_path_has_a_space(tmp_path, small_data):
    (tmp_path / "my (own) $Python").symlink_to(sys.prefix)
    python = tmp_path / "my (own) $Python" / Path(sys.executable).relative_to(sys.prefix)
    command = [python, "-P", "-m", "ddplink.workflow", "run", "--data", small_data]
    subprocess.run([*command, ".cache/REF.pickle"], cwd=tmp_path, check=True)
    assert (tmp_path / "results/.cache/REF.pickle").is_file()


def test_lint_finds_only_the_lack_of_conda_environments(snakemake, tmp_path):
    said = snakemake(tmp_path, "-s", SNAKEFILE, "--lint", status=1)
    assert set(re.findall(r"^ +\* (.*):$", said, re.M)) == {
        "Specify a conda environment or container for each rule."
    }


def test_snakemakes_own_report_holds_the_published_files(snakemake, lean, small_data):
    run = {"data": str(small_data), "out": str(lean.out), "macro": [], "alone": False}
    (lean.out / "my.yaml").write_text(json.dumps({"run": run}))
    made = lean.out.parent / "theirs.zip"
    snakemake(lean.out, "-s", SNAKEFILE, "--configfile", "my.yaml", "--report", made)
    held = {Path(name).name for name in zipfile.ZipFile(made).namelist()}
    assert {"iamc.csv", "report.html", "manifest.json", "co2_cap.csv"} <= held


def test_every_rule_that_runs_has_a_log_a_benchmark_and_its_resources():
    files = SNAKEFILE.parent.glob("workflow/**/*")
    texts = [p.read_text() for p in files if p.suffix == ".smk" or p.name == "Snakefile"]
    rules = [rule for text in texts for rule in re.split(r"\n(?:rule|checkpoint) ", text)[1:]]
    running = [rule for rule in rules if re.search(r"\n +(shell|run|script):", rule)]
    assert len(running) > 10
    for rule in running:
        assert all(
            word in rule for word in ("log:", "benchmark:", "threads:", "mem_mb", "runtime")
        ), rule


def test_architectures_graph_has_every_rule_that_runs():
    text = "".join(path.read_text() for path in SNAKEFILE.parent.glob("workflow/rules/*.smk"))
    rules = re.split(r"^(?:rule|checkpoint) ", text, flags=re.M)[1:]
    page = (PAGE.parent / "architecture.md").read_text(encoding="utf-8")
    graph = re.sub(r'".*?"', "", re.search(r"flowchart TD(.*?)```", page, re.S)[1])
    assert set(re.findall(r"\w+", graph)) == {
        rule.partition(":")[0] for rule in rules if "output:" in rule
    }
