"""Runs that are killed, or that meet another in their folder."""

import json
import os
import shlex
import shutil
import signal
import subprocess
import sys
import time

import pytest

from ddplink.data import InputError
from ddplink.workflow import SNAKEFILE
from ddplink.workflow.config import configuration
from ddplink.workflow.jobs import __main__ as jobs
from ddplink.workflow.lock import locked_log
from ddplink.workflow.plan import Plan

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and locks")


def is_free(out):
    try:
        locked_log(out).close()
    except InputError:
        return False
    return True


def test_run_killed_mid_link_resumes_to_the_same_results(workspace, lean_flags, lean_run, capfd):
    space = workspace(lean_flags)
    command = [sys.executable, "-P", "-m", "ddplink.workflow", "run", "--out", space.out]
    running = subprocess.Popen([*command, *lean_flags], start_new_session=True)
    try:
        while not (space.out / "DDP/rounds/2/economy.csv").exists():
            assert running.poll() is None
            time.sleep(0.02)
        os.killpg(running.pid, signal.SIGSTOP)
        assert space.run("--set", "link.tolerance=0.5") == (2, set())
        assert "another run is writing" in capfd.readouterr().err
    finally:
        os.killpg(running.pid, signal.SIGKILL)
        running.wait()
    while not is_free(space.out):
        time.sleep(0.02)
    assert not (space.out / "iamc.csv").exists()

    status, written = space.run()
    assert status == 0
    assert not {"REF/energy.nc", "DDP/rounds/1/gaps.csv"} & written
    assert (space.out / "iamc.csv").read_text() == (lean_run / "iamc.csv").read_text()
    assert {path.name for path in space.out.parent.iterdir()} == {space.out.name}


def test_nothing_touches_a_folder_that_another_run_holds(lean, small_data, tmp_path):
    def bare(_):
        command = [sys.executable, "-m", "snakemake", "-s", SNAKEFILE, "--cores", "1", "--config"]
        command += [f"run={json.dumps({'data': str(small_data), 'out': str(lean.out)})}"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert "another run is writing" in done.stderr
        return done.returncode

    with locked_log(lean.out):
        assert lean.run("--set", "link.tolerence=0.1") == (2, set())
        assert lean.run(command=bare) == (1, set())


def test_table_saved_during_a_run_stops_it(small_data, tmp_path, monkeypatch, capsys):
    data = shutil.copytree(small_data, tmp_path / "data")
    plan = Plan(configuration({"run.data": data}))
    job = plan.job("link.prepare", "energy", sources=True, energy={}, closure={}, path="x")
    words = [str(data), *shlex.split(job(None))]
    monkeypatch.chdir(tmp_path)
    assert jobs.run(*words) == 0
    table = data / "energy/parameters.csv"
    table.write_text(table.read_text().replace("cost,20,", "cost,25,"))
    assert jobs.run(*words) == 2
    assert "A table of energy changed during the run" in capsys.readouterr().err
