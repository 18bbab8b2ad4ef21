"""The files that `ddplink mod` writes."""

import re
from pathlib import Path

from .running import Results

_FIRST_HEADINGS = {
    "steady": "variable,",
    "irf": "shock,period,",
    "paths": "period,",
    "moments": "variable,",
    "correlations": "variable,",
    "variance_decomposition": "variable",
    "eigenvalues": "modulus,",
    "residuals": "equation,",
}
_FILE_NAME = re.compile(rf"({'|'.join(_FIRST_HEADINGS)})(-[0-9]+)?\.csv")


def remove_results(folder: Path) -> None:
    """So that no earlier run's table looks current. One is known by its name and its header."""
    for path in folder.glob("*.csv"):
        if (found := _FILE_NAME.fullmatch(path.name)) and path.is_file():
            with path.open("rb") as stream:
                start = stream.read(20)
            if start.startswith(_FIRST_HEADINGS[found[1]].encode()):
                path.unlink()


def write_results(results: Results, folder: Path) -> list[Path]:
    """The last table of a kind is `irf.csv`, and earlier ones `irf-1.csv`, `irf-2.csv`, ..."""
    written = []
    for kind, tables in results.found.items():
        for number, table in enumerate(tables, 1):
            path = folder / (f"{kind}.csv" if number == len(tables) else f"{kind}-{number}.csv")
            table.write(path)
            written.append(path)
    return written
