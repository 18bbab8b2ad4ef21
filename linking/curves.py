"""How a physical quantity follows its economic driver."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..data.series import Series

Floats = NDArray[np.float64]

ECONOMIC_DRIVERS = ("output", "income", "gdp")
PEOPLE = ("total", "urban", "rural")


def along(series: Series, years: NDArray[np.int64]) -> Floats:
    return np.asarray(np.interp(years, series.years, series.values))


@dataclass(frozen=True)
class Curve:
    """A demand, or a stock such as floor area. It has an `elasticity` or a `saturation`."""

    name: str
    unit: str
    driver: str
    people: str
    known: Series
    """The tabulated levels. The curve starts from the last of them."""
    sector: str = ""
    elasticity: Series | None = None
    saturation: float = 0.0
    speed: float = 0.0

    def levels(self, years: NDArray[np.int64], driver_per_head: Floats, people: Floats) -> Floats:
        """The quantity in each year. With x the driver per head and d the quantity per head:

        d[t] = d[t - 1] * (x[t] / x[t - 1]) ** elasticity[t]
        d[t] = saturation + (d[start] - saturation) * (x[t] / x[start]) ** -speed
        """
        levels = along(self.known, years)
        start = int(np.searchsorted(years, self.known.years[-1]))
        if start >= len(years):
            return levels
        first = levels[start] / people[start]
        growth = np.log(driver_per_head[start:] / driver_per_head[start])
        if self.elasticity is None:
            per_head = self.saturation + (first - self.saturation) * np.exp(-self.speed * growth)
        else:
            steps = np.diff(growth, prepend=0) * along(self.elasticity, years[start:])
            per_head = first * np.exp(np.cumsum(steps))
        levels[start + 1 :] = np.maximum(per_head * people[start:], 0)[1:]
        return levels
