"""The burden of disease: baseline deaths by cause and age, and the share that exposure causes."""

from collections.abc import Iterable

import numpy as np
import xarray as xr

from ..data.arrays import Floats
from ..data.series import Series
from .exposure import MILLION
from .inputs import Inputs
from .response import Curve

# In ug/m3. Over a smaller change, rounding would spoil the slope of the response.
_LEAST_CHANGE = 1e-6


class Burden:
    """A response method applied to a population. Deaths are persons a year.

    Concentrations are by year. `baseline` is the deaths at the reference's concentration, by cause,
    age and year.
    """

    def __init__(self, curves: tuple[Curve, ...], baseline: xr.DataArray) -> None:
        self._curves = curves
        self._causes = list(dict.fromkeys(curve.cause for curve in curves))
        self._baseline = baseline.sel(cause=self._causes).transpose("cause", "age", "year")
        self._ages = baseline["age"].values

    def avoided(self, concentration: xr.DataArray, reference: xr.DataArray) -> xr.DataArray:
        """Return avoided = baseline * (1 - risk / reference's risk), by cause, age and year."""
        return self._baseline.copy(data=self._avoided(concentration.values, reference.values))

    def attributable(self, concentration: xr.DataArray, reference: xr.DataArray) -> xr.DataArray:
        """Return attributable = deaths * (1 - 1 / risk), by cause, age and year (equation 13)."""
        deaths = self._baseline.values - self._avoided(concentration.values, reference.values)
        return self._baseline.copy(data=deaths * -np.expm1(-self._log_risk(concentration.values)))

    def slope(self, concentration: xr.DataArray, reference: xr.DataArray) -> xr.DataArray:
        """Return all deaths avoided per ug/m3, on average between the two concentrations.

        A source is credited with its own cut in concentration times this slope, so the sources sum
        to the total whatever the curve's shape. That is the Aumann-Shapley value: what each source
        adds if all move to the pathway in step. The slope stays finite where cuts cancel.
        """
        cut = reference.values - concentration.values
        cut = np.where(abs(cut) > _LEAST_CHANGE, cut, _LEAST_CHANGE)
        avoided = self._avoided(reference.values - cut, reference.values)
        return reference.copy(data=avoided.sum(axis=(0, 1)) / cut)

    def avoided_in_draws(self, concentration: Floats, reference: Floats, deviate: Floats) -> Floats:
        """Return avoided deaths by age, draw and year.

        The concentrations are by draw and year, and the response's deviate is by draw.
        """
        shares = self._avoided_share(concentration, reference, deviate[:, np.newaxis])
        deaths: Floats = np.einsum("cady,cay->ady", shares, self._baseline.values)
        return deaths

    def _avoided(self, concentration: Floats, reference: Floats) -> Floats:
        deaths: Floats = self._baseline.values * self._avoided_share(concentration, reference)
        return deaths

    def _avoided_share(
        self, concentration: Floats, reference: Floats, deviate: Floats | float = 0.0
    ) -> Floats:
        change = self._log_risk(concentration, deviate) - self._log_risk(reference, deviate)
        return 0.0 - np.expm1(change)  # and so never -0.0

    def _log_risk(self, concentration: Floats, deviate: Floats | float = 0.0) -> Floats:
        """Return the log of risk by cause and age, which is 0 below a cause's first curve."""
        risks = np.zeros((len(self._causes), len(self._ages), *concentration.shape))
        for curve in self._curves:
            cause, ages = self._causes.index(curve.cause), self._ages >= curve.first_age
            risks[cause, ages] = curve.log_risk(concentration, deviate)
        return risks


def baseline_deaths(inputs: Inputs, population: xr.DataArray) -> xr.DataArray:
    """Return deaths a year by cause, age and year, from a population in millions.

    deaths = population * the cause's death rate * weight / sum of the weights over ages
    weight = the cause's rate at that age * the age's mortality trend * its share of the people
    """
    years = population["year"].values.tolist()
    causes, ages = [cause.name for cause in inputs.causes], [a.first_age for a in inputs.ages]
    weights = (
        xr.DataArray([list(c.rates_by_age) for c in inputs.causes], {"cause": causes, "age": ages})
        * _by_year((band.mortality_trend for band in inputs.ages), "age", ages, years)
        * _by_year((band.population_share for band in inputs.ages), "age", ages, years)
    )
    rates = _by_year((cause.death_rate for cause in inputs.causes), "cause", causes, years)
    return weights / weights.sum("age") * rates * population * MILLION


def life_expectancy(inputs: Inputs, years: list[int]) -> xr.DataArray:
    """Return the years of life that a death loses, by age and year."""
    ages = [band.first_age for band in inputs.ages]
    return _by_year((band.life_expectancy for band in inputs.ages), "age", ages, years)


def _by_year(
    paths: Iterable[Series], dimension: str, labels: list[str] | list[int], years: list[int]
) -> xr.DataArray:
    values = [[path(year) for year in years] for path in paths]
    return xr.DataArray(values, {dimension: labels, "year": years})
