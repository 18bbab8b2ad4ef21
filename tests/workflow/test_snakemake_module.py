"""The pipeline under Snakemake's own command line, and inside another Snakefile."""

import json
import re
import subprocess
import sys

import pandas as pd

from ddplink.workflow import SNAKEFILE

PAGE = SNAKEFILE.parent / "docs" / "python.md"
EXAMPLE = re.search(r"```snakemake\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.S)[1]


def snakemake(folder, *arguments):
    command = [sys.executable, "-m", "snakemake", "--cores", "1", *map(str, arguments)]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


def test_documented_module_runs_under_the_hosts_folder(tmp_path, small_data, lean_run):
    (tmp_path / "Snakefile").write_text(EXAMPLE.replace("GDP|Relative Change", "GDP|MER"))
    run = {"data": str(small_data), "out": "china", "scenarios": [], "macro": [], "alone": False}
    (tmp_path / "my.json").write_text(json.dumps({"ddplink": {"run": run}}))
    snakemake(tmp_path, "--configfile", "my.json")
    made = {path.name for path in tmp_path.iterdir()} - {"Snakefile", "my.json", ".snakemake"}
    assert made == {"china", "gdp.csv"}
    expected = pd.read_csv(lean_run / "iamc.csv").query("Scenario == 'REF' & Variable == 'GDP|MER'")
    assert (
        pd.read_csv(tmp_path / "gdp.csv", header=None).values.tolist() == expected.values.tolist()
    )


def test_module_with_a_prefix_works_in_that_folder(tmp_path, small_data):
    (tmp_path / "Snakefile").write_text(
        f"module m:\n    snakefile: {str(SNAKEFILE)!r}\n    prefix: '甲 乙'\n"
        f"    config: {{'run': {{'data': {str(small_data)!r}}}}}\n"
        "use rule * from m\n"
    )
    snakemake(tmp_path, "甲 乙/results/REF/rounds/1/economy.csv")
    assert not (tmp_path / "results").exists()


def test_directory_flag_and_a_configuration_files_own_paths(tmp_path, small_data):
    (tmp_path / "study").mkdir()
    (tmp_path / "study/tables").symlink_to(small_data)
    (tmp_path / "study/my.yaml").write_text("run.data: tables")
    flags = ["-s", SNAKEFILE, "--configfile", "study/my.yaml", "--directory", "work", "--"]
    snakemake(tmp_path, *flags, "results/REF/rounds/1/economy.csv")
    assert "warmth" in (tmp_path / "work/results/REF/rounds/1/economy.csv").read_text()


def test_one_nested_value_through_config_leaves_its_siblings(tmp_path, small_data):
    """And `false`, which Snakemake passes on as text, is false."""
    (tmp_path / "my.yaml").write_text(f"run: {{data: {json.dumps(str(small_data))}, macro: [sfc]}}")
    flags = ["-s", SNAKEFILE, "--dry-run", "--printshellcmds", "--configfile", "my.yaml"]
    said = snakemake(tmp_path, *flags, "--config", "run={alone: false}")
    assert "sfc_published" in said
    assert str(small_data) in said
    assert "dsge_published" not in said
    assert "bottom_up_alone" not in said


def test_every_rule_that_runs_has_threads_and_memory():
    files = SNAKEFILE.parent.glob("workflow/**/*")
    texts = [p.read_text() for p in files if p.suffix == ".smk" or p.name == "Snakefile"]
    rules = [rule for text in texts for rule in re.split(r"\n(?:rule|checkpoint) ", text)[1:]]
    running = [rule for rule in rules if re.search(r"\n +(shell|run|script):", rule)]
    assert len(running) > 10
    for rule in running:
        assert all(word in rule for word in ("threads:", "mem_mb", "runtime")), rule
