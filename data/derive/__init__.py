"""Commands that compute shipped tables from publishers' files.

Here is what the health module's tables share: their years, their age bands and their layout.
"""

from collections.abc import Iterable, Sequence
from pathlib import Path

import pandas as pd

from ..files import replacing

GBD_YEAR = 2019
YEARS = (GBD_YEAR, *range(2020, 2061, 5))
FIRST_ADULT_AGE = 25
"""The response functions tell no younger ages apart, so those ages are one band."""
LAST_AGE = 95


def band(age: int) -> int:
    """Return the first age of the band that an age is in."""
    return 0 if age < FIRST_ADULT_AGE else min(age, LAST_AGE)


def significant(value: float, digits: int = 5) -> float:
    return float(f"{value:.{digits}g}")


def read_gbd_population(path: Path) -> "pd.Series[float]":
    """Read the number of persons, by the first age of each five-year group."""
    return pd.read_csv(path, index_col="age_start")["val"]


def write(rows: Iterable[Sequence[object]], key: Sequence[str], path: Path) -> None:
    """Write rows of the `key` columns, value, unit and source as a table."""
    table = pd.DataFrame(list(rows), columns=[*key, "value", "unit", "source"])
    with replacing(path) as temporary:
        table.to_csv(temporary, index=False, lineterminator="\n")
