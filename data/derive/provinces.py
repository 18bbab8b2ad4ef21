"""Each province's share of the people, and its GDP per head over the nation's.

python -m ddplink.data.derive.provinces NBS.csv --out DIR
"""

import argparse
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from . import significant, write

YEAR = 2020
_POPULATION = f"NBS population of {YEAR} (copy: 1lmq/FYP_QMM2_Chinese_Railways)"
_INCOME = f"NBS GDP of {YEAR} (copy: RenJiyi163/panel_data_analysis_for_thesis) over population"


def province_rows(nbs: pd.DataFrame) -> Iterator[tuple[object, ...]]:
    """Yield the rows of provinces.csv."""
    totals = nbs[nbs["year"] == YEAR].set_index("province")[["population_10k", "gdp_100m_yuan"]]
    for province, people, gdp in (totals / totals.sum()).itertuples():
        yield province, "population_share", significant(people), "1", _POPULATION
        yield province, "relative_income", significant(gdp / people), "1", _INCOME


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description="Compute the health module's provinces.csv.")
    parser.add_argument("nbs", type=Path, help="population and GDP, by province and year")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR")
    options = parser.parse_args(arguments)
    rows = province_rows(pd.read_csv(options.nbs))
    write(rows, ("province", "parameter"), options.out / "provinces.csv")


if __name__ == "__main__":
    main()
