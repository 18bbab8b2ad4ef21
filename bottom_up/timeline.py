"""Periods, time slices and discounting."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

WHOLE_YEAR = "year"


def annuity_factor(rate: float, lifetime: float) -> float:
    """The yearly payment that repays one unit over a lifetime.

    rate / (1 - (1 + rate) ** -lifetime), or 1 / lifetime at a rate of 0
    """
    return float(rate / (1 - (1 + rate) ** -lifetime)) if rate else 1 / lifetime


@dataclass(frozen=True)
class Timeline:
    """A period is named for its last year. The first period is the base year alone."""

    periods: tuple[int, ...]
    discount_rate: float
    shares: Mapping[int, Mapping[str, float]]
    """By period, each slice's share of the year."""
    seasons: Mapping[str, str]
    """The season of each slice."""
    discount_year: float
    """The moment to which costs are discounted. A year's costs fall at its own number."""
    investment_lead: float
    """The years by which an investment comes before the costs of its first year."""
    straight_line_salvage: bool

    @property
    def base_year(self) -> int:
        return self.periods[0]

    @property
    def slice_shares(self) -> Mapping[str, float]:
        """Those of the base year."""
        return self.shares[self.base_year]

    def years(self, period: int) -> range:
        return self._years[period]

    def weight(self, period: int) -> float:
        """The present value of one unit in each year of the period."""
        growth = 1 + self.discount_rate
        return float(sum(growth ** (self.discount_year - year) for year in self.years(period)))

    def annuity(self, rate: float, lifetime: float, built: int) -> float:
        """What a unit of investment pays in each year of its life that is within the horizon."""
        payment = annuity_factor(rate, lifetime)
        if self.straight_line_salvage and built != self.base_year:
            used = min(lifetime, self.periods[-1] + 1 - self.years(built).start)
            salvage = (1 - used / lifetime) * (1 + rate) ** -used
            payment = (1 - salvage) * annuity_factor(rate, used)
        return float(payment * (1 + rate) ** (self.investment_lead - 1))

    def counts(self, first: int, last: int) -> dict[int, float]:
        """What each period's level counts in a sum over years, if it is linear between periods."""
        years = np.arange(first, last + 1)
        return {
            period: float(np.interp(years, self.periods, unit).sum())
            for period, unit in zip(self.periods, np.eye(len(self.periods)), strict=True)
        }

    def standing(self, built: int, lifetime: float, period: int) -> float:
        """The share of a period in which capacity from the start of period `built` stands."""
        if period < built:
            return 0.0
        years = self.years(period)
        left = self.years(built).start + lifetime - years.start
        return min(max(left / len(years), 0.0), 1.0)

    def spans(self, timing: str) -> tuple[str, ...]:
        """The slices, the seasons, or the year."""
        return self._spans[timing]

    def slices_in(self, span: str) -> tuple[str, ...]:
        return self._slices[span]

    def share(self, span: str, period: int) -> float:
        return self._span_shares[span, period]

    @cached_property
    def _years(self) -> dict[int, range]:
        ends = pairwise((self.base_year - 1, *self.periods))
        return {period: range(before + 1, period + 1) for before, period in ends}

    @cached_property
    def _spans(self) -> dict[str, tuple[str, ...]]:
        seasons = tuple(dict.fromkeys(self.seasons.values()))
        return {"year": (WHOLE_YEAR,), "season": seasons, "slice": tuple(self.seasons)}

    @cached_property
    def _span_shares(self) -> dict[tuple[str, int], float]:
        return {
            (span, period): sum(shares[slice_] for slice_ in slices)
            for period, shares in self.shares.items()
            for span, slices in self._slices.items()
        }

    @cached_property
    def _slices(self) -> dict[str, tuple[str, ...]]:
        return {
            span: tuple(s for s, season in self.seasons.items() if span in (s, season, WHOLE_YEAR))
            for span in (*self.seasons, *self.seasons.values(), WHOLE_YEAR)
        }
