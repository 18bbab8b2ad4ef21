"""Record what a release writes, into `stored/VERSION`. Run this once, at the release's commit.

    python tests/release/record.py VERSION RESULTS

RESULTS is the output folder of the release's default `ddplink run`.

- `iamc_variables.csv`: the model, variable and unit of every row that the default run publishes.
- `files.json`: what each of that run's files holds, by name and unit, without figures.
- `outputs.tar.xz`: the output folders of a run and of a sweep on the small model, hidden files and
  times included, and the smaller workbooks of `ddplink init --xlsx`.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import pandas as pd
import xarray as xr

from ddplink.workflow import SNAKEFILE

SWEEP = "{design: grid, inputs: {life: {setting: health.vsl, value: [3e6, 6e6]}}}"
DEPEND_ON_RESULTS = {"failure", "note"}
"""Attributes that a netCDF file has only where a model fails or withholds figures."""


def describe(path):
    """Return the names in a result file, as a list of lines."""
    if path.suffix == ".nc":
        with xr.open_dataset(path) as dataset:
            return [
                *(
                    f"{name}({', '.join(variable.dims)}) in {variable.attrs.get('unit')}"
                    for name, variable in dataset.variables.items()
                ),
                *(f"attribute {name}" for name in sorted({*dataset.attrs} - DEPEND_ON_RESULTS)),
            ]
    if path.suffix == ".csv":
        table = pd.read_csv(path)
        lines = [f"column {name}" for name in table]
        if {"quantity", "unit"} <= {*table}:
            lines += sorted({*(table["quantity"] + " in " + table["unit"])})
        return lines
    if path.suffix == ".json":
        return [f"key {name}" for name in json.loads(path.read_text(encoding="utf-8"))]
    return []


def record_names(results, target):
    """Write the names that a run publishes. Files that hold the same names share an entry."""
    rows = pd.read_csv(results / "iamc.csv")[["Model", "Variable", "Unit"]].drop_duplicates()
    rows.to_csv(target / "iamc_variables.csv", index=False)
    groups = {}
    for path in sorted(results.rglob("*.*")):
        name = path.relative_to(results).as_posix()
        if not re.search(r"(^|/)\.|^(logs|benchmarks)/|/rounds/(?!2/)", name):
            groups.setdefault(tuple(describe(path)), []).append(name)
    entries = [{"files": files, "hold": lines} for lines, files in groups.items()]
    (target / "files.json").write_text(json.dumps(entries, indent=1) + "\n", encoding="utf-8")


def record_outputs(folder, target):
    """Run the release in an empty folder, and pack what it wrote."""
    shutil.copytree(SNAKEFILE.parent / "tests/small", folder / "small")
    (folder / "sweep.yaml").write_text(SWEEP)
    for command in (
        "run --data small --set run.macro=[] --set health.draws=100 --cores 1 --out run",
        "sweep sweep.yaml --data small --cores 1 --out sweep",
        "init workbooks --xlsx",
    ):
        words = [sys.executable, "-m", "ddplink.workflow", *command.split()]
        subprocess.run(words, cwd=folder, check=True)
    pack(folder, target)


def pack(folder, target):
    """Write the archive, without the inputs that git has or the largest workbooks."""
    for name in ("small", *(f"workbooks/data/{module}" for module in ("energy", "health", "sfc"))):
        shutil.rmtree(folder / name, ignore_errors=True)
    places = {folder: "/study", sys.prefix: "/venv", SNAKEFILE.parent: "/ddplink"}
    with tarfile.open(target / "outputs.tar.xz", "w:xz") as archive:
        for path in sorted(path for path in folder.rglob("*") if path.is_file()):
            anonymise(path, places)
            archive.add(path, path.relative_to(folder), filter=without_owner)


def anonymise(path, places):
    """Replace this machine's paths in a file, keeping its time. Some files are emptied.

    A log names the host. A report, and the cache of its parts, hold megabytes of Plotly's code.
    The start that a sweep keeps for its members is large, and serves no other sweep.
    """
    times, content = path.stat(), path.read_bytes()
    if path.suffix in (".log", ".html", ".digest") or path.match("sweep/*.pickle"):
        content = b""
    for place, neutral in places.items():
        if os.fsencode(place) in content:  # in a binary file, decoding fails
            content = content.decode().replace(str(place), neutral).encode()
    path.write_bytes(content)
    os.utime(path, ns=(times.st_atime_ns, times.st_mtime_ns))


def without_owner(entry):
    return entry.replace(uid=0, gid=0, uname="", gname="", deep=False)


def main(version, results):
    target = Path(__file__).parent / "stored" / version
    target.mkdir(parents=True, exist_ok=True)
    record_names(Path(results), target)
    with tempfile.TemporaryDirectory() as folder:
        record_outputs(Path(folder).resolve(), target)


if __name__ == "__main__":
    main(*sys.argv[1:])
