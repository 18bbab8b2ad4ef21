"""The shipped profile on a real SLURM, which `make test-slurm` starts."""

import os

import pytest
import yaml

from ddplink.workflow.cli import main
from ddplink.workflow.cli.launch import PROFILES

on_cluster = pytest.mark.skipif(
    "DDPLINK_TEST_CLUSTER" not in os.environ, reason="make test-slurm runs it"
)


@pytest.fixture
def profile(tmp_path, real_processes):
    """The test cluster keeps no accounts, so jobs are looked up in its queue."""
    content = yaml.safe_load((PROFILES / "slurm/config.yaml").read_text())
    content |= {"slurm-status-command": "squeue", "slurm-keep-successful-logs": True}
    content |= {"slurm-init-seconds-before-status-checks": 2}
    (tmp_path / "my profile").mkdir()
    (tmp_path / "my profile/config.yaml").write_text(yaml.safe_dump(content))
    return ["--profile", str(tmp_path / "my profile")]


def submitted(out):
    return sorted(
        log.relative_to(out).parts[2] for log in out.glob(".snakemake/slurm_logs/**/*.log")
    )


@on_cluster
def test_sweep_gives_the_same_numbers_as_on_one_machine(small_data, profile, tmp_path):
    wind = {"table": "energy/parameters", "where": {"technology": "wind"}, "times": [0.8, 1.25]}
    (tmp_path / "sweep.yaml").write_text(yaml.safe_dump({"design": "grid", "inputs": {"w": wind}}))
    command = ["sweep", str(tmp_path / "sweep.yaml"), "--data", str(small_data), "--out"]
    local, cluster = tmp_path / "local", tmp_path / "集群 results"
    assert main([*command, str(local)]) == 0
    assert main([*command, str(cluster), *profile]) == 0
    assert submitted(cluster) == ["rule_central", "rule_member", "rule_member"]
    for name in ("members.csv", "series.csv"):
        assert (cluster / name).read_bytes() == (local / name).read_bytes()


@on_cluster
def test_rounds_give_the_same_numbers_as_on_one_machine(lean_flags, lean_run, profile, tmp_path):
    out = tmp_path / "结果 (2); a&b"
    assert main(["run", "--out", str(out), *lean_flags, *profile, "REF/convergence.csv"]) == 0
    assert submitted(out).count("rule_energy") == len(list(lean_run.glob("REF/rounds/*")))
    for name in ("REF/convergence.csv", "REF/reconciliation.csv"):
        assert (out / name).read_bytes() == (lean_run / name).read_bytes()


def test_folder_that_a_clusters_shell_would_expand_is_refused(profile, tmp_path, capsys):
    assert main(["run", "--out", str(tmp_path / "$(touch x)"), *profile]) == 2
    assert "cannot have the character $" in capsys.readouterr().err
