"""The default pipeline from nothing, beside its jobs in one process, and beside the release's."""

import compileall
import io
import runpy
import subprocess
import sys
import tarfile
import tempfile
from functools import partial
from itertools import count
from pathlib import Path
from types import SimpleNamespace

from measuring import DDPLINK, Row, median, medians, process

RELEASE = "f2c2d42"
ROOT = Path(__file__).parents[2]


def rows():
    with tempfile.TemporaryDirectory() as folder:
        fresh, values = (Path(folder, str(n)) for n in count()), count(4_000_000, 1_000_000)
        run, first = [DDPLINK, "run", "--out"], Path(folder, "0")
        as_released = ["env", f"PYTHONPATH={unpacked_release(Path(folder))}", sys.executable, "-P"]
        whole, released, inside, rerun = medians(
            lambda: process([*run, next(fresh)]),
            lambda: process([*as_released, "-m", "ddplink.workflow", *run[1:], next(fresh)]),
            lambda: process([sys.executable, __file__, next(fresh)]),
            lambda: process([*run, first, "--set", f"health.vsl={next(values)}"]),
        )
    target = "at most 2.5; about 60 s and under 2,000 MB"
    yield Row("The default pipeline", whole, "The same work in one process", inside, target)
    yield Row("The default pipeline", whole, f"That of commit {RELEASE}", released, "at most 1.15")
    yield Row("A rerun after changing `health.vsl`", rerun, "The full run", whole, "at most 0.2")
    yield Row("`ddplink check`", median(partial(process, [DDPLINK, "check"])), target="1 to 2 s")


def unpacked_release(folder):
    """Takes the released package from git, and gives the folder to import it from."""
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder / "release" / "ddplink", filter="data")
    compileall.compile_dir(folder / "release", quiet=1)
    return folder / "release"


def run_here(out):
    """As the tests run the small model: Snakemake and its jobs in this process, one at a time."""
    from ddplink.workflow.cli import launch, main

    here = runpy.run_path(str(ROOT / "tests" / "conftest.py"))["run_snakemake_here"]
    launch.subprocess = SimpleNamespace(run=here)
    return main(["run", "--out", out])


if __name__ == "__main__":
    sys.exit(run_here(sys.argv[1]))
