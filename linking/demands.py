"""Economy to energy: sector output, income and population become service demands."""

import numpy as np
import xarray as xr

from ..top_down import cge
from .curves import ECONOMIC_DRIVERS, Floats, along
from .inputs import Inputs


def drivers_of(economy: xr.Dataset) -> xr.Dataset:
    """What the energy model takes from a solved economy, each 1 in the base year."""
    levels = xr.Dataset(
        {
            "output": economy["activity"].rename(buyer="account"),
            "income": economy["household_income"],
            "gdp": economy["gdp"],
        }
    )
    return levels / levels.isel(year=0, drop=True)


def planned_drivers(inputs: Inputs) -> xr.Dataset:
    """The drivers without the economy: everything grows with the planned GDP."""
    years = list(inputs.economy.years)
    gdp = xr.DataArray([inputs.economy.gdp_path[year] for year in years], coords={"year": years})
    activity = gdp.expand_dims(buyer=[*inputs.economy.sectors, cge.HOUSEHOLDS])
    return drivers_of(xr.Dataset({"activity": activity, "household_income": gdp, "gdp": gdp}))


def project(inputs: Inputs, drivers: xr.Dataset) -> xr.DataArray:
    """Every demand and stock along its curve, by `curve` and period."""
    years = drivers["year"].to_numpy()
    total = along(inputs.population, years)
    urban = total * along(inputs.urban_share, years)
    people = {"total": total, "urban": urban, "rural": total - urban}
    economic = _economic_drivers(inputs, drivers)
    levels: dict[str, Floats] = {}
    for name, curve in inputs.curves.items():
        if curve.driver in ECONOMIC_DRIVERS:
            per_head = economic[name] / total
        else:
            per_head = levels[curve.driver] / people[inputs.curves[curve.driver].people]
        levels[name] = curve.levels(years, per_head, people[curve.people])
    projected = xr.DataArray(list(levels.values()), coords={"curve": list(levels), "year": years})
    return projected.sel(year=inputs.periods)


def response(inputs: Inputs, drivers: xr.Dataset, reference: xr.Dataset) -> xr.DataArray:
    """Each curve's level in a scenario over its level in the reference.

    The reference's curves set how many tonnes there are to a yuan of a sector's output: the shares
    of equations 8 and 9. A scenario keeps them, so its tonnes move with the sector (equations 10
    and 11), even where the curve has saturated. Other demands move along their curves. Income
    moves as households' utility does, which is net of their carbon tax and extra equipment.
    """
    utility = (drivers["output"] / reference["output"]).sel(account=cge.HOUSEHOLDS, drop=True)
    drivers = drivers.assign(income=reference["income"] * utility)
    ratio = (project(inputs, drivers) / project(inputs, reference)).fillna(1.0)
    years = drivers["year"].to_numpy()
    own, yardstick = (_economic_drivers(inputs, d) for d in (drivers, reference))
    for row, (name, curve) in enumerate(inputs.curves.items()):
        if curve.driver == "output":
            moved = np.where(years > curve.known.years[-1], own[name] / yardstick[name], 1.0)
            ratio.values[row] = moved[np.isin(years, inputs.periods)]
    return ratio


def as_demands(inputs: Inputs, levels: xr.DataArray) -> xr.DataArray:
    """The curves that are demands of the energy model."""
    return levels.sel(curve=list(inputs.energy.demands)).rename(curve="demand")


def _economic_drivers(inputs: Inputs, drivers: xr.Dataset) -> dict[str, Floats]:
    """By curve, for those that the economy drives."""
    output = inputs.accounts.dot(drivers["output"]).transpose("sector", "year")
    by_sector = dict(zip(output["sector"].values.tolist(), output.to_numpy(), strict=True))
    return {
        name: by_sector[curve.sector] if curve.driver == "output" else drivers[curve.driver].values
        for name, curve in inputs.curves.items()
        if curve.driver in ECONOMIC_DRIVERS
    }
