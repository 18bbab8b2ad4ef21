"""Death rates by cause: by age in 2019, and for all ages together to 2060.

python -m ddplink.data.derive.mortality DEATHS.csv RATES.csv POPULATION.csv WPP.csv --out DIR
"""

import argparse
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from . import GBD_YEAR, YEARS, band, read_gbd_population, significant, write

BROAD_CAUSES = {
    "cardiovascular": ["cardiovascular"],
    "respiratory": ["chronic_respiratory", "lower_respiratory_infections"],
}
"""Each cause's columns in the file of deaths. The file of rates by age has only the main parts."""
ENDPOINTS = {
    "cardiovascular": ["IHD", "Stroke"],
    "respiratory": ["COPD", "LRI"],
    "noncommunicable_and_LRI": ["NCD+LRI"],
    "ischaemic_heart_disease": ["IHD"],
    "stroke": ["Stroke"],
    "COPD": ["COPD"],
    "lower_respiratory_infections": ["LRI"],
    "lung_cancer": ["LC"],
    "diabetes": ["DM"],
}
_DEATHS = "IHME GBD 2019 deaths (copy: Mousarah/CauseOfDeathsByCountry)"
_RATES = "IHME GBD 2019 death rates and population (copy: evanliu3594/PM2.5-attr-mort)"
_CRUDE = "as a share of all deaths times the crude death rate of UN WPP 2024 (copy: PPgp/wpp2024)"
_PER = 100_000


def deaths_by_age(rates: pd.DataFrame, population: "pd.Series[float]") -> pd.DataFrame:
    """Return the deaths in 2019 by band and cause, from rates per 100,000 by age."""
    by_age = rates[rates["year"] == GBD_YEAR].drop(columns="year").set_index("endpoint").T
    deaths = by_age.rename(index=int).mul(population, axis="index").groupby(band).sum() / _PER
    return pd.DataFrame({cause: deaths[parts].sum(axis=1) for cause, parts in ENDPOINTS.items()})


def rates_by_age(
    deaths: pd.DataFrame, population: "pd.Series[float]"
) -> Iterator[tuple[object, ...]]:
    """Yield the rows of mortality_by_age.csv."""
    people = population.groupby(band).sum()
    for cause, parts in ENDPOINTS.items():
        stand_in = f"assumption: the ages of {' and '.join(parts)}; "
        source = stand_in + _RATES if cause in BROAD_CAUSES else _RATES
        for age, rate in (deaths[cause] / people).items():
            yield cause, age, significant(rate), "1/yr", source


def crude_rates(
    gbd: pd.DataFrame, by_age: pd.DataFrame, wpp: pd.DataFrame
) -> Iterator[tuple[object, ...]]:
    """Yield the rows of mortality.csv: each cause keeps its 2019 share of the UN's deaths.

        rate(cause, year) = deaths(cause, 2019) / all_deaths(2019) * crude_death_rate(year)

    `gbd` has persons in a column for each cause; `wpp` has `deaths` (thousands) and `cdr` (per
    1,000). Both are indexed by year.
    """
    all_deaths = 1000 * wpp["deaths"][GBD_YEAR]
    for cause in ENDPOINTS:
        if cause in BROAD_CAUSES:
            deaths, origin = sum(gbd[column][GBD_YEAR] for column in BROAD_CAUSES[cause]), _DEATHS
        else:
            deaths, origin = by_age[cause].sum(), _RATES
        for year in YEARS:
            basis = "" if year == GBD_YEAR else "assumption: 2019 share holds; "
            rate = round(deaths / all_deaths * wpp["cdr"][year] / 1000, 7)
            yield cause, year, rate, "1/yr", f"{basis}{origin} {_CRUDE}"


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description="Compute mortality.csv and mortality_by_age.csv.")
    parser.add_argument("deaths", type=Path, help="GBD 2019 deaths, by year and cause")
    parser.add_argument("rates", type=Path, help="GBD 2019 death rates, by year, cause and age")
    parser.add_argument("population", type=Path, help="GBD 2019 population, by age")
    parser.add_argument("wpp", type=Path, help="WPP 2024 deaths and crude death rate")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR")
    options = parser.parse_args(arguments)
    gbd, wpp = (pd.read_csv(path, index_col="year") for path in (options.deaths, options.wpp))
    population = read_gbd_population(options.population)
    by_age = deaths_by_age(pd.read_csv(options.rates), population)
    write(crude_rates(gbd, by_age, wpp), ("cause", "year"), options.out / "mortality.csv")
    write(rates_by_age(by_age, population), ("cause", "age"), options.out / "mortality_by_age.csv")


if __name__ == "__main__":
    main()
