"""Monte Carlo intervals over the exposure coefficients, the response and the value of life."""

import zlib
from dataclasses import dataclass

import numpy as np
import xarray as xr

from . import valuation
from .burden import Burden
from .exposure import Exposure
from .inputs import Inputs

BOUNDS = {"low": 0.025, "high": 0.975}
_BATCH = 1000  # draws held in memory at a time, by cause and age


@dataclass(frozen=True)
class Draws:
    """Random draws that depend on the seed alone, so that every scenario meets the same draws."""

    count: int
    seed: int

    def normal(self, name: str) -> xr.DataArray:
        """Draw standard normals. Each name has a stream, so a new method moves no other's draws."""
        generator = np.random.default_rng([self.seed, zlib.crc32(name.encode())])
        return xr.DataArray(generator.standard_normal(self.count), dims="draw")


def drawn_exposure(inputs: Inputs, method: str, exposure: Exposure, draws: Draws) -> Exposure:
    """Return the exposure by draw, with independent log-normal coefficients about the table's."""
    count = len(inputs.exposures[method])
    deviates = xr.concat([draws.normal(f"{method} {n}") for n in range(count)], "coefficient")
    return exposure.drawn(inputs.uncertainty.exposure_spread**deviates)


def drawn_vsl(inputs: Inputs, vsl: float, growth: xr.DataArray, draws: Draws) -> xr.DataArray:
    """Return the VSL by draw, from a log-normal base-year value and a normal income elasticity."""
    uncertainty = inputs.uncertainty
    base = vsl * uncertainty.vsl_spread ** draws.normal("vsl")
    shift = uncertainty.income_elasticity_error * draws.normal("income elasticity")
    return valuation.transferred_vsl(base, growth, inputs.income_elasticity + shift)


def drawn_gains(
    burden: Burden, exposure: Exposure, expectancy: xr.DataArray, draws: Draws
) -> tuple[xr.DataArray, xr.DataArray]:
    """Return deaths avoided and life years gained by draw. All causes and ages move together."""
    own, reference = (x.transpose("draw", "year") for x in exposure.concentrations)
    drawn = (own.values, reference.values, draws.normal("response").values)
    deaths, years = [], []
    for start in range(0, draws.count, _BATCH):
        by_age = burden.avoided_in_draws(*(x[start : start + _BATCH] for x in drawn))
        deaths.append(by_age.sum(axis=0))
        years.append(np.einsum("ady,ay->dy", by_age, expectancy.values))
    return own.copy(data=np.concatenate(deaths)), own.copy(data=np.concatenate(years))


def estimates(central: xr.DataArray, drawn: xr.DataArray) -> xr.DataArray:
    """Return the central estimate, and the bounds of the middle 95% of the draws."""
    bounds = np.quantile(drawn.transpose("draw", "year").values, list(BOUNDS.values()), axis=0)
    labels = {"estimate": ["central", *BOUNDS], "year": central["year"].values}
    return xr.DataArray([central.values, *bounds], labels)
