"""What is asked of an external economy, and what is made of its answer."""

import numpy as np
import xarray as xr

from ...data.errors import InputError
from ...data.money import BILLIONS_A_YEAR
from ...data.reader.schema import Quantity
from ..handoff import EXCHANGED
from ..inputs import Inputs
from ..pathway import REPLACED
from ..to_energy import planned_demands
from .sheets import Figures, Sheet

_BASE_YEAR_ROUNDING = 1e-3
_GDP_RANGE = 2.0
"""The factor beyond which a base year's GDP is taken to be in another unit or currency."""


def asked(inputs: Inputs) -> Sheet:
    """Return the figures that an external economy must answer with."""
    years, commodities = {"year": inputs.periods}, inputs.energy.commodities
    demands = {name: Quantity(f"{commodities[name].unit}/yr", 0) for name in inputs.energy.demands}
    return {
        "service_demand": Figures(
            {"demand": list(demands), **years}, Quantity(EXCHANGED["service_demand"].unit), demands
        ),
        "gdp": Figures(years, Quantity(BILLIONS_A_YEAR, positive=True)),
    }


def planned(inputs: Inputs) -> xr.Dataset:
    """Return the demands, GDP and population that the tables give without an economy."""
    periods = inputs.periods
    return xr.Dataset(
        {
            "service_demand": planned_demands(inputs),
            "gdp": ("year", [inputs.economy.gdp_path[period] for period in periods]),
            "population": ("year", [inputs.population(period) for period in periods]),
        }
    )


def result(answer: xr.Dataset, plan: xr.Dataset) -> xr.Dataset:
    """Check the answer's base year against the plan, and return it as the economy's result.

    The base year's demands are given, so they replace the answer's rounded ones. Raises InputError.
    """
    own, given = answer.isel(year=0), plan.isel(year=0)
    year = int(own["year"])
    demands = (one["service_demand"].values for one in (own, given))
    problems = [
        f"service_demand|{name}|{year}: must be the base year's {known:.6g}, not {value:.6g}."
        for name, value, known in zip(own["demand"].values, *demands, strict=True)
        if not np.isclose(value, known, rtol=_BASE_YEAR_ROUNDING)
    ]
    if not 1 / _GDP_RANGE < own["gdp"] / given["gdp"] < _GDP_RANGE:
        problems.append(
            f"gdp|{year}: {float(own['gdp']):.6g} {BILLIONS_A_YEAR} is far from the tables' "
            f"{float(given['gdp']):.6g}. Check its unit."
        )
    if problems:
        raise InputError(problems)
    answer["service_demand"].loc[{"year": year}] = given["service_demand"].values
    return answer.assign_attrs({REPLACED: 1})


def handoff(economy: xr.Dataset, reference: xr.Dataset) -> xr.Dataset:
    """Return what an external economy hands to the energy model."""
    change = 100 * (economy["gdp"] / reference["gdp"] - 1)
    return economy[["service_demand"]].assign(gdp_change=change)
