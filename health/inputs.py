"""What the health model needs besides the scenarios. Concentrations are of PM2.5, in ug/m3."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..data.reader.schema import Quantity
from ..data.series import Series
from .response import Curve

CONCENTRATION = Quantity("ug/m3", 0, 1000)


@dataclass(frozen=True)
class Coefficient:
    """One figure of an exposure method, and the emissions that it applies to."""

    pollutant: str
    value: float
    """An intake fraction in ppm, or TM5-FASST's ug/m3 per Mt/yr."""
    sector_shares: Mapping[str, float] | None = None
    """The share of each sector's emissions that the figure applies to. None is all emissions."""


@dataclass(frozen=True)
class Cause:
    """A cause of death."""

    name: str
    death_rate: Series
    """Deaths per person of any age and year, at the reference's concentration of that year."""
    rates_by_age: tuple[float, ...]
    """The death rate in each age band. Only the rates' proportions count."""


@dataclass(frozen=True)
class AgeBand:
    """The people from `first_age` to the first age of the next band."""

    first_age: int
    population_share: Series
    mortality_trend: Series
    """The band's death rate, over its rate in the year of the causes' rates by age."""
    life_expectancy: Series
    """The years that a death in the band loses."""


@dataclass(frozen=True)
class Province:
    name: str
    population_share: float
    relative_income: float


@dataclass(frozen=True)
class Uncertainty:
    """The inputs' spreads (geometric standard deviations) and standard errors."""

    coefficient_error: float
    """The error of each log-linear coefficient, as a share of the coefficient."""
    exposure_spread: float
    vsl_spread: float
    income_elasticity_error: float


@dataclass(frozen=True)
class Inputs:
    """The health tables, validated."""

    base_year: int
    pollutants: tuple[str, ...]
    sectors: tuple[str, ...]
    """The sectors that have a kind of source."""
    exposures: Mapping[str, tuple[Coefficient, ...]]
    responses: Mapping[str, tuple[Curve, ...]]
    """Each cause's curves in order of age. `risk_curves` is there only if a file was given."""
    causes: tuple[Cause, ...]
    ages: tuple[AgeBand, ...]
    provinces: tuple[Province, ...]
    uncertainty: Uncertainty
    breathing_rate: float
    """The air that a person breathes, in m3 a day."""
    observed_concentration: float
    natural_background: float
    vsl: float
    """The value of a statistical life in the base year, in CNY."""
    income_elasticity: float


def no_such_band(age: float, first_ages: tuple[int, ...]) -> str:
    """Say that no age band starts at this age, and list the ages at which bands do."""
    return f"no band of ages.csv starts at {age:g}. Choose from: {', '.join(map(str, first_ages))}."
