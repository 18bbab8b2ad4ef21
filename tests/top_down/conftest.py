"""Real Dynare under Octave, as the reference for `.mod` files."""

import shutil
import subprocess
import threading
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.io import loadmat

DYNARE = Path("/usr/lib/dynare/matlab")
PREPROCESSOR = DYNARE.parent / "preprocessor" / "dynare-preprocessor"
SET_UP = f"addpath('{DYNARE}'); warning_config; dynare_config; save_default_options('-mat'); "
"""What the command `dynare` does for every file, before the preprocessor and the file's driver."""
TIGHT_TOLERANCES = (
    "options_.solve_tolf = 1e-11; options_.solve_tolx = 1e-12; "
    "options_.dynatol.f = 1e-9; options_.dynatol.x = 1e-9;\n"
)


@dataclass(frozen=True)
class DynareRun:
    """Dynare's `M_` and `oo_` after the last command, with views shaped like our tables."""

    model: dict
    output: dict
    log: str

    @property
    def names(self):
        return list(np.atleast_1d(self.model["endo_names"])[: int(self.model["orig_endo_nbr"])])

    @property
    def steady(self):
        found = self.output["dr"]["ys"] if "irfs" in self.output else self.output["steady_state"]
        return pd.Series(np.atleast_1d(found)[: len(self.names)], self.names)

    @property
    def paths(self):
        assert self.output["deterministic_simulation"]["status"] == 1, self.log
        levels = np.reshape(self.output["endo_simul"], (int(self.model["endo_nbr"]), -1)).T
        periods = np.arange(len(levels)) + 1 - int(self.model["maximum_lag"])
        return pd.DataFrame(levels[:, : len(self.names)], periods, self.names)

    @property
    def irf(self):
        found, by_shock = self.output["irfs"], {}
        for shock in np.atleast_1d(self.model["exo_names"]):
            columns = {n: found[f"{n}_{shock}"] for n in self.names if f"{n}_{shock}" in found}
            if columns:
                by_shock[shock] = pd.DataFrame(columns).rename(index=lambda row: row + 1)
        return pd.concat(by_shock, names=["shock", "period"])


class Octave:
    """One Octave process for all files, since Dynare's set-up takes longer than most of them."""

    _END = "That was the end of the script."

    def __init__(self, program):
        self._command = [program, "--quiet", "--no-init-file", "--no-history"]
        self._process = None

    def run(self, script):
        """Return what a script prints. After a crash or ten minutes, a new process is started."""
        if self._process is None or self._process.poll() is not None:
            self.close()
            pipes = dict(stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
            self._process = subprocess.Popen(self._command, text=True, errors="replace", **pipes)
            script = SET_UP + script
        process = self._process
        watchdog = threading.Timer(600, process.kill)
        watchdog.start()
        try:
            guarded = f"try, {script} catch, disp(lasterr); end; printf('\\n{self._END}\\n');"
            print(guarded, "fflush(stdout);", file=process.stdin, flush=True)
            return "".join(takewhile(lambda line: self._END not in line, process.stdout))
        finally:
            watchdog.cancel()

    def close(self):
        if self._process is not None:
            self._process.kill()
            self._process.communicate()


@pytest.fixture(scope="session")
def real_dynare(tmp_path_factory):
    """`real_dynare(path)` runs a copy of a file's folder in Dynare. Skips where there is none.

    Dynare stops at residuals of 1e-5, so `tight` lowers its tolerances. Turn that off for a model
    with large values. `options` are those of Dynare's command, such as "-Dbanks=0". `bytecode`
    solves a long path twenty times as fast, and gives no responses.
    """
    program = shutil.which("octave-cli")
    if program is None or not DYNARE.is_dir():
        pytest.skip("needs Debian's dynare package")
    octave = Octave(program)

    def run(path, *options, tight=True, bytecode=False):
        folder = tmp_path_factory.mktemp("dynare") / "model"
        shutil.copytree(path.parent, folder)
        name = f"checked_{folder.parent.name}"  # Octave remembers functions by their name
        header = TIGHT_TOLERANCES.encode() if tight else b""
        text = path.read_bytes()
        text = text.replace(b"\nmodel;", b"\nmodel(bytecode);") if bytecode else text
        (folder / f"{name}.mod").write_bytes(header + text)
        command = [PREPROCESSOR, f"{name}.mod", "nograph", "nolog", "noclearall", *options]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
        assert done.returncode == 0, done.stdout + done.stderr
        log = octave.run(
            f"cd('{folder}'); clear -global; clear dyn_first_order_solver; {name}.driver; "
            "global M_ oo_; "
            "model = M_; output = oo_; save('-v7', 'found.mat', 'model', 'output');"
        )
        assert (folder / "found.mat").is_file(), log[-3000:]
        found = loadmat(folder / "found.mat", simplify_cells=True)
        return DynareRun(found["model"], found["output"], log)

    yield run
    octave.close()
