"""The health module's IAMC variables. docs/models/health.md describes them."""

from collections.abc import Iterator
from itertools import pairwise

import xarray as xr

from ....data.money import DATED_CURRENCY
from .rows import CARBON_PRICE, MONEY, Row, labelled, single, titled, tree

METHODS = {
    "uniform": "Uniform",
    "by_source": "By Source",
    "tm5_fasst": "TM5-FASST",
    "log_linear": "Log-Linear",
    "gemm": "GEMM",
    "risk_curves": "Risk Curves",
}
_LEVELS = {"central": "", "low": "|Low", "high": "|High"}
_CONCENTRATION, _DEATHS, _YEARS, _VSL = "ug/m3", "persons/yr", "life years/yr", DATED_CURRENCY


def method_root(exposure: str, response: str | None = None, estimate: str = "central") -> str:
    """Return the prefix of the variables of an exposure method, or of a pair of methods."""
    names = "|".join(METHODS[name] for name in (exposure, response) if name)
    return f"Health|Method|{names}{_LEVELS[estimate]}"


def health_rows(health: xr.Dataset, gdp_change: xr.DataArray) -> Iterator[Row]:
    """Yield a linked scenario's health rows. `gdp_change` is in billion yuan a year."""
    yield from _headline(health, gdp_change)
    yield from _splits(health)
    yield from _by_method(health, gdp_change)


def alone_health_rows(health: xr.Dataset | None) -> Iterator[Row]:
    """Yield the deaths avoided and the benefit, which is all that a model alone reports."""
    if health is not None:
        yield from _by_cause("Health|Avoided Deaths", _DEATHS, health["avoided_deaths"])
        yield single("Health|Benefit", MONEY, health["benefit"])


def _headline(health: xr.Dataset, gdp_change: xr.DataArray) -> Iterator[Row]:
    for root, suffix in (("Health", ""), ("Health|Unscaled", "_unscaled")):
        benefit = health[f"benefit{suffix}"]
        yield single(
            f"{root}|PM2.5 Concentration", _CONCENTRATION, health[f"concentration{suffix}"]
        )
        yield from _by_cause(f"{root}|Avoided Deaths", _DEATHS, health[f"avoided_deaths{suffix}"])
        yield single(f"{root}|Benefit", MONEY, benefit)
        yield single(f"{root}|Net Benefit", MONEY, benefit + gdp_change)
    yield from _by_cause("Health|Attributable Deaths", _DEATHS, health["attributable_deaths"])
    yield from _by_cause("Health|Years of Life Lost", _YEARS, health["years_of_life_lost"])
    yield from _by_cause("Health|Life Years Gained", _YEARS, health["life_years_gained"])
    yield single("Health|Value of Statistical Life", _VSL, health["vsl"])
    yield single(
        "Health|Benefit per Head", f"{DATED_CURRENCY}/person/yr", health["benefit_per_head"]
    )
    yield single("Health|Benefit per Tonne CO2", CARBON_PRICE, health["benefit_per_tonne_co2"])
    pair = _of_methods(health).sel({step: health.attrs[step] for step in ("exposure", "response")})
    for bound in ("low", "high"):
        yield from _gains(f"Health{_LEVELS[bound]}", pair.sel(estimate=bound), gdp_change)


def _splits(health: xr.Dataset) -> Iterator[Row]:
    pairs = zip(health["sector_label"].values, health["sector"].values, strict=True)
    sectors = [f"{label}|{titled(str(name))}" for label, name in pairs]
    for root, unit, by_source in (
        ("Health|Avoided Deaths", _DEATHS, health["avoided_deaths_by_source"]),
        ("Health|Benefit", MONEY, health["benefit_by_source"]),
    ):
        by_sector = by_source.sum("pollutant").assign_coords(sector=sectors)
        yield from tree(f"{root} by Sector", unit, labelled(by_sector, "sector"))
        yield from tree(
            f"{root} by Pollutant", unit, labelled(by_source.sum("sector"), "pollutant")
        )
    ages = health["age"].values.tolist()
    bands = [*(f"{first}-{next_first - 1}" for first, next_first in pairwise(ages)), f"{ages[-1]}+"]
    by_age = health["avoided_deaths_by_age"].sum("cause").assign_coords(age=bands)
    yield from tree("Health|Avoided Deaths by Age", _DEATHS, labelled(by_age, "age"))
    by_province = labelled(health["benefit_by_province"], "province")
    yield from tree("Health|Benefit by Province", MONEY, by_province)
    for province, values in labelled(health["vsl_by_province"], "province"):
        yield single(f"Health|Value of Statistical Life by Province|{province}", _VSL, values)


def _of_methods(health: xr.Dataset) -> xr.Dataset:
    """Return only the variables that differ by method, which makes selecting a method faster."""
    return health[[name for name in health if "exposure" in health.variables[name].dims]]


def _by_method(health: xr.Dataset, gdp_change: xr.DataArray) -> Iterator[Row]:
    health = _of_methods(health)
    for exposure in health["exposure"].values.tolist():
        air, root = health.sel(exposure=exposure), method_root(exposure)
        for level, suffix in (("", ""), ("|Unscaled", "_unscaled")):
            values = air[f"concentration{suffix}_by_method"]
            yield single(f"{root}{level}|PM2.5 Concentration", _CONCENTRATION, values)
        for response in health["response"].values.tolist():
            pair, root = air.sel(response=response), method_root(exposure, response)
            deaths = pair["attributable_deaths_by_method"]
            yield single(f"{root}|Attributable Deaths", _DEATHS, deaths)
            for estimate, level in _LEVELS.items():
                yield from _gains(root + level, pair.sel(estimate=estimate), gdp_change)


def _gains(root: str, estimate: xr.Dataset, gdp_change: xr.DataArray) -> Iterator[Row]:
    deaths, years, benefit = (
        estimate.variables[f"{name}_by_method"].values
        for name in ("avoided_deaths", "life_years_gained", "benefit")
    )
    yield single(f"{root}|Avoided Deaths", _DEATHS, deaths)
    yield single(f"{root}|Life Years Gained", _YEARS, years)
    yield single(f"{root}|Benefit", MONEY, benefit)
    yield single(f"{root}|Net Benefit", MONEY, benefit + gdp_change.values)


def _by_cause(root: str, unit: str, by_cause: xr.DataArray) -> Iterator[Row]:
    parts = [(titled(cause), values) for cause, values in labelled(by_cause, "cause")]
    return tree(root, unit, parts)
