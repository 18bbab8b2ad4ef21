"""TM5-FASST's response of PM2.5 to a country's own emissions, per Mt of each pollutant.

python -m ddplink.data.derive.source_receptor COEFFICIENTS.csv BASE.csv --out DIR
"""

import argparse
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from . import significant, write

PERTURBATION = 0.2
_KG_PER_MT = 1e9
_UNIT = "ug/m3/(Mt/yr)"
_SOURCE = "JRC TM5-FASST (Van Dingenen et al. 2018; copy: JGCRI/rfasst)"


def coefficient_rows(matrix: pd.DataFrame, base: pd.DataFrame) -> Iterator[tuple[object, ...]]:
    """Yield the rows of tm5_fasst.csv.

    coefficient = sum over components of the change / (20% of the emission of 2000)
    """
    perturbed = PERTURBATION * matrix["base_emission_2000_kg"] / _KG_PER_MT
    changes = matrix["ugm3_per_20pct_of_base_emission"] / perturbed
    per_mt = changes.groupby(matrix["precursor"]).sum()
    secondary = f"{_SOURCE}: sulphate plus nitrate plus ammonium"
    yield "SO2", significant(per_mt["SO2"], 4), _UNIT, secondary
    yield "NOx", significant(per_mt["NOX"], 4), _UNIT, secondary
    increments = base[base["table"] == "urban_increment_factor"].set_index("item")["value"]
    primary = per_mt["BC"] * increments["Other PM2.5"]
    basis = "assumption: all disperses as black carbon, with the urban increment of other PM2.5"
    yield "PM2.5", significant(primary, 4), _UNIT, f"{basis}; {_SOURCE}"


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description="Compute the health module's tm5_fasst.csv.")
    parser.add_argument("matrix", type=Path, help="the country's coefficients on itself")
    parser.add_argument("base", type=Path, help="its base run, with the urban increments")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR")
    options = parser.parse_args(arguments)
    rows = coefficient_rows(pd.read_csv(options.matrix), pd.read_csv(options.base))
    write(rows, ("pollutant",), options.out / "tm5_fasst.csv")


if __name__ == "__main__":
    main()
