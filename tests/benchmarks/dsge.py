"""The bank model's 400 quarters after the carbon tax, here and in Dynare under Octave."""

import re
import shutil
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

from measuring import DDPLINK, Row, median, part, process

DYNARE = Path("/usr/lib/dynare/matlab")
OCTAVE = shutil.which("octave-cli") if DYNARE.is_dir() else None
SOLVER = "perfect_foresight_solver;"
WORK = "Bank model, 400 periods"


def in_dynare(file, model_block):
    """The whole process and its solver alone, at Dynare's own tolerances."""
    timed = f"tic;\n{SOLVER}\nfprintf('solved in %f\\n', toc);"
    text = file.read_text().replace("\nmodel;", f"\n{model_block};").replace(SOLVER, timed)
    file.with_name("timed.mod").write_text(text)
    script = f"addpath('{DYNARE}'); dynare timed.mod nograph nolog"
    command = [OCTAVE, "--quiet", "--no-init-file", "--no-history", "--eval", script]
    whole = median(partial(process, command, file.parent))
    assert "Perfect foresight solution found" in whole.printed
    return whole, whole._replace(seconds=float(re.search(r"solved in ([\d.]+)", whole.printed)[1]))


def rows():
    if OCTAVE is None:
        return
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "bank.mod")
        solving = median(partial(part, __file__, file))
        whole = median(partial(process, [DDPLINK, "mod", file.name, "--out", "out"], folder))
        bytecode, default = (in_dynare(file, block) for block in ("model(bytecode)", "model"))
    yield Row(f"{WORK}, whole process", whole, "Dynare with `bytecode`", bytecode[0], "at most 1")
    alone = f"{WORK}, the path and both steady states"
    yield Row(alone, solving, "The path in Dynare's default", default[1], "at most 0.1")


def time_the_transition(file):
    """Also writes the model to `file`."""
    from ddplink.top_down import dsge

    model = dsge.load().models["bank"]
    model.write(file)
    model.perfect_foresight(2)  # for its imports
    start = time.perf_counter()
    model.perfect_foresight(400, {"taue": model.parameters["carbon_tax"]})
    print(time.perf_counter() - start)


if __name__ == "__main__":
    time_the_transition(Path(sys.argv[1]))
