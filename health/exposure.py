"""From emissions to the concentration of PM2.5 that the average person breathes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import xarray as xr

from ..data.errors import InputError
from .inputs import Coefficient, Inputs
from .settings import TM5_FASST

DAYS_PER_YEAR = 365
MICROGRAMS_PER_TONNE = 1e12
MILLION = 1e6


@dataclass(frozen=True)
class Exposure:
    """One method's concentrations on a pathway and in the reference, in ug/m3."""

    modelled: xr.DataArray
    """The pathway's concentration by source, before any scale or background."""
    reference_modelled: xr.DataArray
    observed: float
    background: float
    base_year: int

    @cached_property
    def scale(self) -> xr.DataArray:
        """Return (observed - background) / the reference's modelled total in the base year."""
        base = _total(self.reference_modelled.sel(year=self.base_year, drop=True))
        return (self.observed - self.background) / base

    @cached_property
    def unscaled(self) -> xr.DataArray:
        return _total(self.modelled)

    @cached_property
    def concentrations(self) -> tuple[xr.DataArray, xr.DataArray]:
        """Return background + scale * modelled, for the pathway and for the reference."""
        return self._with_background(self.scale)

    @cached_property
    def concentrations_at_scale_one(self) -> tuple[xr.DataArray, xr.DataArray]:
        return self._with_background(1.0)

    @cached_property
    def cut_by_source(self) -> xr.DataArray:
        """Return what each sector and pollutant takes off the reference's concentration."""
        return self.scale * (self.reference_modelled - self.modelled).sum("coefficient")

    def _with_background(self, scale: xr.DataArray | float) -> tuple[xr.DataArray, xr.DataArray]:
        own, reference = (scale * _total(x) for x in (self.modelled, self.reference_modelled))
        return self.background + own, self.background + reference

    def drawn(self, factors: xr.DataArray) -> "Exposure":
        """Return the exposure with each coefficient times its drawn factor, and a scale by draw."""
        own, reference = (
            x.sum(["sector", "pollutant"]) * factors
            for x in (self.modelled, self.reference_modelled)
        )
        return Exposure(own, reference, self.observed, self.background, self.base_year)


def exposure_of(
    inputs: Inputs, method: str, pathway: xr.Dataset, reference: xr.Dataset
) -> Exposure:
    """Return a method's exposure: modelled = sum of emissions * factor, over all sources."""
    factors = _factors(inputs.exposures[method], pathway["emissions"])
    if method != TM5_FASST:
        population = float(reference["population"].sel(year=inputs.base_year))
        factors = concentration(factors, population, inputs.breathing_rate)
    own, in_reference = (factors * scenario["emissions"] for scenario in (pathway, reference))
    if in_reference.sel(year=inputs.base_year).sum() <= 0:
        raise InputError(
            f"health, reference: the method {method} gives no exposure in {inputs.base_year}, so "
            "there is none to scale to the observed concentration."
        )
    return Exposure(
        own,
        in_reference,
        inputs.observed_concentration,
        inputs.natural_background,
        inputs.base_year,
    )


def concentration(inhaled: xr.DataArray, population: float, breathing_rate: float) -> xr.DataArray:
    """Return the concentration in ug/m3 at which people inhale `inhaled` t/yr (equation 17).

        concentration = intake / (population * breathing_rate * 365)

    Emissions in Mt/yr times an intake fraction in ppm are the intake in t/yr (equation 16).
    `breathing_rate` is in m3/day, and `population` is the millions that the intake fractions belong
    to. A fraction is proportional to the people exposed, so a change in their number cancels out.
    """
    air_breathed = population * MILLION * breathing_rate * DAYS_PER_YEAR
    return inhaled * MICROGRAMS_PER_TONNE / air_breathed


def _factors(coefficients: tuple[Coefficient, ...], emissions: xr.DataArray) -> xr.DataArray:
    """Return the factors by coefficient, sector and pollutant, with 0 where none applies."""
    labels = {name: emissions[name].values for name in ("sector", "pollutant")}
    values = [
        np.outer(
            [
                1.0 if c.sector_shares is None else c.sector_shares.get(s, 0)
                for s in labels["sector"]
            ],
            c.value * (labels["pollutant"] == c.pollutant),
        )
        for c in coefficients
    ]
    return xr.DataArray(values, labels, ("coefficient", "sector", "pollutant"))


def _total(parts: xr.DataArray) -> xr.DataArray:
    return parts.sum([name for name in parts.dims if name not in ("draw", "year")])
