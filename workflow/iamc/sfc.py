"""The stock-flow consistent models' variables. A year that is withheld is blank."""

from collections.abc import Iterator, Mapping

import xarray as xr

from ..layout import REFERENCE
from .rows import CARBON_PRICE, CO2_FLOW, MONEY, Row, single, tree

MODELS = ("energy", "energy-recalibrated", "ecological", "new-keynesian")
"""Those of `linking.sfc`, which takes longer to import than the report to write."""
_PERCENT = 100
_AS_GIVEN = {
    "inflation": ("Inflation Rate", "%/yr", _PERCENT),
    "unemployment": ("Unemployment Rate", "%", _PERCENT),
    "utilisation": ("Capacity Utilisation", "%", _PERCENT),
    "public_debt": ("Public Debt Ratio", "% of GDP", _PERCENT),
    "current_account": ("Current Account Ratio", "% of GDP", _PERCENT),
    "firm_leverage": ("Firm Leverage", "%", _PERCENT),
    "gini": ("Gini Coefficient", "1", 1),
    "energy_use": ("Energy Consumption", "EJ/yr", 1),
    "non_fossil_share": ("Non-Fossil Share", "%", _PERCENT),
    "carbon_price": ("Price|Carbon", CARBON_PRICE, 1),
    "air_emissions": ("Emissions to Air", "Mt/yr", 1),
    "material_use": ("Domestic Material Consumption", "Mt/yr", 1),
}


def linked_run(runs: Mapping[str, xr.Dataset], scenario: str, model: str) -> xr.Dataset:
    return runs[f"linked/{scenario}/{model}"]


def sfc_rows(
    runs: Mapping[str, xr.Dataset], scenario: str, periods: list[int]
) -> Iterator[tuple[str, list[Row]]]:
    """Each model's name, `ddplink sfc-<name>`, with its rows for one scenario."""
    for model in MODELS:
        own, reference = (
            linked_run(runs, name, model).reindex(year=periods) for name in (scenario, REFERENCE)
        )
        yield f"ddplink sfc-{model}", list(_rows(own, reference))


def _rows(own: xr.Dataset, reference: xr.Dataset) -> Iterator[Row]:
    base = reference.isel(year=0)
    yield single("GDP|MER", MONEY, own["gdp"] * base["gdp_deflator"])
    yield single("Consumption", MONEY, own["consumption"] * base["cpi"])
    yield single("GDP|Relative Change", "%", _PERCENT * (own["gdp"] / reference["gdp"] - 1))
    for name, (variable, unit, factor) in _AS_GIVEN.items():
        if name in own:
            yield single(variable, unit, factor * own[name])
    if "co2" in own:
        yield from tree("Emissions|CO2", CO2_FLOW, [("Energy|All Sectors", own["co2"].to_numpy())])
