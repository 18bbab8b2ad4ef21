"""The default pipeline from nothing, beside its jobs called in turn in one process."""

import json
import os
import shlex
import sys
import tempfile
from functools import partial
from itertools import count
from pathlib import Path

from measuring import DDPLINK, Row, median, medians, process


def rows():
    with tempfile.TemporaryDirectory() as folder:
        fresh, values = (Path(folder, str(n)) for n in count()), count(4_000_000, 1_000_000)
        run, first = [DDPLINK, "run", "--out"], Path(folder, "0")
        whole, inside, rerun = medians(
            lambda: process([*run, next(fresh)]),
            lambda: process([sys.executable, __file__, next(fresh), first]),
            lambda: process([*run, first, "--set", f"health.vsl={next(values)}"]),
        )
    target = "at most 2.5; about 60 s and under 2,000 MB"
    yield Row("The default pipeline", whole, "The same work in one process", inside, target)
    yield Row("A rerun after changing `health.vsl`", rerun, "The full run", whole, "at most 0.2")
    yield Row("`ddplink check`", median(partial(process, [DDPLINK, "check"])), target="1 to 2 s")


def commands_of(out):
    """The arguments of each job that Snakemake ran, in the order in which they started."""
    files = (path for path in (out / ".snakemake" / "metadata").rglob("*") if path.is_file())
    records = [json.loads(path.read_bytes()) for path in files]
    ran = sorted((one["starttime"], one["shellcmd"]) for one in records if one.get("shellcmd"))
    return [shlex.split(command)[6:] for command in dict.fromkeys(line for _, line in ran)]


def run_here(out, jobs):
    """As `ddplink run`, it checks the inputs first."""
    from ddplink.workflow import startup
    from ddplink.workflow.outputs import layout

    startup.collect_less()
    startup.import_xarray()
    startup.import_pyomo()
    from ddplink.workflow.check import check
    from ddplink.workflow.config.schema import Config
    from ddplink.workflow.jobs.__main__ import run

    check(Config())
    (out / ".cache").mkdir(parents=True)
    os.chdir(out)
    for name, arguments, basis in jobs:
        if name == "link.settle":
            Path(layout.rounds_done(json.loads(arguments)["scenario"]["name"])).touch()
        assert run("", name, arguments, basis) == 0
    assert Path(layout.IAMC).is_file()


if __name__ == "__main__":
    run_here(Path(sys.argv[1]), commands_of(Path(sys.argv[2])))
