"""Each age band's share of the people, the trend of its death rate, and its life expectancy.

python -m ddplink.data.derive.ages GBD_POPULATION.csv SSP.csv WPP_RATES.csv --out DIR
"""

import argparse
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from . import GBD_YEAR, YEARS, band, read_gbd_population, significant, write

SCENARIO = "SSP2"
_GBD = "IHME GBD 2019 population (copy: evanliu3594/PM2.5-attr-mort)"
_SSP = f"IIASA-WiC {SCENARIO} projection of 2013 (copy: bc3LC/rfasst)"
_WPP = "Life table from UN WPP 2024 death rates (copy: PPgp/wpp2024)"


def life_table(rates: "pd.Series[float]") -> pd.DataFrame:
    """Compute a life table from deaths per person-year, by each group's first age.

    With a constant hazard m in a group n years wide, exp(-m n) survive the group, and those who
    enter it live (1 - exp(-m n)) / m years in it. The last group is open.
    """
    hazard = rates.to_numpy()
    surviving = np.exp(-hazard * np.diff(rates.index.to_numpy(), append=np.inf))
    entering = np.cumprod(np.append(1, surviving[:-1]))
    deaths = entering * (1 - surviving)
    lived = deaths / hazard
    expectancy = np.cumsum(lived[::-1])[::-1] / entering
    return pd.DataFrame({"deaths": deaths, "lived": lived, "expectancy": expectancy}, rates.index)


def by_band(table: pd.DataFrame) -> pd.DataFrame:
    """Return each band's death rate, and the years of life that a death in the band loses.

    A death in a group loses the mean of the life expectancies at the group's two ends.
    """
    at_death = (table["expectancy"] + table["expectancy"].shift(-1).ffill()) / 2
    sums = table.assign(lost=table["deaths"] * at_death).groupby(band).sum()
    return pd.DataFrame(
        {"rate": sums["deaths"] / sums["lived"], "expectancy": sums["lost"] / sums["deaths"]}
    )


def death_rates(wpp: pd.DataFrame, year: int) -> "pd.Series[float]":
    """Return both sexes' death rates by age, linear between the UN's five-year periods."""
    ages = wpp["age"].astype(str).str.rstrip("+").astype(int)
    rates = wpp.assign(age=ages).pivot_table(index="age", columns="year", values="mxB")
    return pd.Series([np.interp(year, rates.columns, row) for row in rates.to_numpy()], rates.index)


def age_rows(
    gbd: "pd.Series[float]", ssp: pd.DataFrame, wpp: pd.DataFrame
) -> Iterator[tuple[object, ...]]:
    """Yield the rows of ages.csv."""
    projected = ssp[ssp["scenario"] == SCENARIO].pivot_table("value", "age_start", "year")
    lives = {year: by_band(life_table(death_rates(wpp, year))) for year in YEARS}
    for year in YEARS:
        people, origin = (gbd, _GBD) if year == GBD_YEAR else (projected[year], _SSP)
        for parameter, values, unit, source in (
            ("population_share", people.groupby(band).sum() / people.sum(), "1", origin),
            ("mortality_trend", lives[year]["rate"] / lives[GBD_YEAR]["rate"], "1", _WPP),
            ("life_expectancy", lives[year]["expectancy"], "yr", _WPP),
        ):
            for age, value in values.items():
                yield parameter, age, year, significant(value), unit, source


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description="Compute the health module's ages.csv.")
    parser.add_argument("gbd", type=Path, help="GBD 2019 population, by age")
    parser.add_argument("ssp", type=Path, help="SSP population, by scenario, year and age")
    parser.add_argument("wpp", type=Path, help="WPP 2024 death rates, by period and age")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR")
    options = parser.parse_args(arguments)
    ssp, wpp = pd.read_csv(options.ssp), pd.read_csv(options.wpp)
    rows = sorted(age_rows(read_gbd_population(options.gbd), ssp, wpp))
    write(rows, ("parameter", "age", "year"), options.out / "ages.csv")


if __name__ == "__main__":
    main()
