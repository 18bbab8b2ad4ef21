"""Runs that are killed, or that meet another in their folder."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time

import pytest

from ddplink.data import InputError
from ddplink.workflow import SNAKEFILE
from ddplink.workflow.config.schema import configuration
from ddplink.workflow.outputs.status import Failure, locked_log
from ddplink.workflow.pipeline import Pipeline

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and locks")


def is_free(out):
    try:
        locked_log(out).close()
    except InputError:
        return False
    return True


def test_run_killed_mid_link_resumes_to_the_same_results(lean, lean_flags, lean_run, capfd):
    shutil.rmtree(lean.out / "DDP")
    (lean.out / "report.html").unlink()
    command = [sys.executable, "-P", "-m", "ddplink.workflow", "run", "--out", lean.out]
    running = subprocess.Popen([*command, *lean_flags], start_new_session=True)
    try:
        while not (lean.out / "DDP/rounds/2/economy.csv").exists():
            assert running.poll() is None
            time.sleep(0.02)
        os.killpg(running.pid, signal.SIGSTOP)
        assert lean.run("--set", "link.tolerance=0.5") == (2, set())
        assert "another run is writing" in capfd.readouterr().err
    finally:
        os.killpg(running.pid, signal.SIGKILL)
        running.wait()
    while not is_free(lean.out):
        time.sleep(0.02)
    assert not (lean.out / "iamc.csv").exists()

    status, written = lean.run()
    assert status == 0
    assert not {"REF/energy.nc", "DDP/rounds/1/gaps.csv"} & written
    assert (lean.out / "iamc.csv").read_text() == (lean_run / "iamc.csv").read_text()
    assert {path.name for path in lean.out.parent.iterdir()} == {lean.out.name}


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


def test_table_saved_during_a_run_stops_it(small_data, run_script, tmp_path):
    data = shutil.copytree(small_data, tmp_path / "data")
    tables = Pipeline(configuration({"run.data": data})).tables("energy")({})
    job = dict(
        output={"tables": tmp_path / "x"}, params={"tables": tables, "energy": {}, "closure": {}}
    )
    run_script("prepare", tmp_path, data, **job)
    table = data / "energy/parameters.csv"
    table.write_text(table.read_text().replace("cost,20,", "cost,25,"))
    with pytest.raises(InputError, match="A table of energy changed during the run") as caught:
        run_script("prepare", tmp_path, data, **job)
    assert Failure.of(caught.value).status == 2


def with_small_files(size, *arguments):
    """Runs Python where no file may grow beyond a size, which fails as a full disk does."""
    import resource

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))

    command = [sys.executable, "-B", "-P", *map(str, arguments)]
    return subprocess.run(command, preexec_fn=limit, capture_output=True, text=True)


def test_full_disk_is_one_line_and_withdraws_the_report(lean):
    done = with_small_files(50_000, "-m", "ddplink.workflow", "run", "--out", lean.out, *lean.flags)
    assert done.returncode == 1
    assert done.stderr == f"Cannot write to {lean.out}: File too large. Make room and run again.\n"
    assert not (lean.out / "report.html").exists()


def test_disk_that_fills_under_a_netcdf_file_is_named_and_no_part_is_left(tmp_path):
    script = (
        "import pathlib, sys, numpy, xarray\n"
        "from ddplink.workflow.outputs.store import write_dataset\n"
        "noise = xarray.Dataset({'x': ('n', numpy.random.rand(100_000))})\n"
        "write_dataset(noise, pathlib.Path(sys.argv[1]))"
    )
    done = with_small_files(50_000, "-c", script, tmp_path / "a.nc")
    assert f"OSError: [Errno 27] File too large: '{tmp_path}'" in done.stderr
    assert not list(tmp_path.iterdir())


def test_crash_is_a_short_message_with_the_path_of_its_log(lean, real_processes, capfd):
    tables = lean.out / ".cache/REF.pickle"
    date = tables.stat().st_mtime_ns
    tables.write_bytes(b"broken")
    os.utime(tables, ns=(date, date))
    assert lean.run("REF/alone/bottom_up.nc")[0] == 1
    cause, place = capfd.readouterr().err.splitlines()
    log = lean.out / "logs/REF/bottom_up_alone.log"
    assert cause.startswith("ddplink crashed: UnpicklingError")
    assert place == f"The log is {log}"
    assert "Traceback" in log.read_text(encoding="utf-8")


def test_killed_job_is_named(lean, real_processes, capfd):
    kill = "import os, signal; os.kill(os.getppid(), signal.SIGKILL)"
    command = json.dumps(["ddplink-python", "-c", kill])
    assert lean.run("--set", f"link.economy_command={command}", "REF/rounds/1/economy.csv")[0] == 1
    cause, place = capfd.readouterr().err.splitlines()
    assert cause.startswith("The job economy was killed or crashed")
    assert place == f"The log is {lean.out / '.cache/snakemake.log'}"
