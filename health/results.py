"""The result's variables. docs/health.md says what each means."""

from collections.abc import Mapping

import xarray as xr

from .settings import Settings

_CONCENTRATION, _DEATHS, _YEARS, _MONEY = "ug/m3", "persons/yr", "life years/yr", "billion CNY/yr"
_UNITS = {
    "concentration": _CONCENTRATION,
    "concentration_unscaled": _CONCENTRATION,
    "exposure_scale": "1",
    "attributable_deaths": _DEATHS,
    "years_of_life_lost": _YEARS,
    "avoided_deaths": _DEATHS,
    "avoided_deaths_unscaled": _DEATHS,
    "avoided_deaths_by_age": _DEATHS,
    "avoided_deaths_by_source": _DEATHS,
    "life_years_gained": _YEARS,
    "vsl": "CNY",
    "vsl_by_province": "CNY",
    "benefit": _MONEY,
    "benefit_unscaled": _MONEY,
    "benefit_by_source": _MONEY,
    "benefit_by_province": _MONEY,
    "benefit_per_head": "CNY/person/yr",
    "benefit_per_tonne_co2": "CNY/t",
    "net_benefit": _MONEY,
    "concentration_by_method": _CONCENTRATION,
    "concentration_unscaled_by_method": _CONCENTRATION,
    "exposure_scale_by_method": "1",
    "attributable_deaths_by_method": _DEATHS,
    "avoided_deaths_by_method": _DEATHS,
    "life_years_gained_by_method": _YEARS,
    "benefit_by_method": _MONEY,
    "benefit_by_source_by_method": _MONEY,
}
_ORDER = ("exposure", "response", "estimate", "cause", "age", "sector", "pollutant", "province")


def as_dataset(variables: Mapping[str, xr.DataArray], settings: Settings) -> xr.Dataset:
    """Nothing is carried over from the scenarios' attributes."""
    result = with_units({name: variables[name] for name in _UNITS})
    result.attrs = settings.model_dump(exclude={"vsl"})
    return result.transpose(*_ORDER, "year")


def with_units(variables: Mapping[str, xr.DataArray]) -> xr.Dataset:
    result = xr.Dataset({name: x.reset_coords(drop=True) for name, x in variables.items()})
    for name in variables:
        result.variables[name].attrs = {"unit": _UNITS[name]}
    return result
