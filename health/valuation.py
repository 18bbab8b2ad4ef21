"""The value of avoided deaths, by the value of a statistical life (VSL)."""

import xarray as xr

from .inputs import Province

BILLION = 1e9


def transferred_vsl(
    vsl: xr.DataArray | float, income_ratio: xr.DataArray, elasticity: xr.DataArray | float
) -> xr.DataArray:
    """Return the value of a statistical life at another income, in CNY (equation 15).

    transferred = vsl * (income / income where vsl was measured) ** elasticity
    """
    return vsl * income_ratio**elasticity


def benefit(avoided_deaths: xr.DataArray, vsl: xr.DataArray) -> xr.DataArray:
    """Return benefit = avoided deaths * vsl, in billion CNY/yr (equation 14)."""
    return avoided_deaths * vsl / BILLION


def by_province(
    provinces: tuple[Province, ...], avoided: xr.DataArray, vsl: xr.DataArray, elasticity: float
) -> dict[str, xr.DataArray]:
    """Return each province's VSL and benefit. Avoided deaths are shared out by population.

    Equation 15 holds between any two provinces, and the mean VSL over people is the nation's.
    """
    names = {"province": [province.name for province in provinces]}
    people = xr.DataArray([province.population_share for province in provinces], names)
    people = people / people.sum()
    incomes = xr.DataArray([province.relative_income for province in provinces], names)
    relative = transferred_vsl(1.0, incomes, elasticity)
    local = relative / (relative * people).sum() * vsl
    return {"vsl_by_province": local, "benefit_by_province": benefit(people * avoided, local)}
