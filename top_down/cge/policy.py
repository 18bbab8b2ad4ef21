"""A policy: a carbon price or cap, whom it covers, and what becomes of its revenue."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from numbers import Real

from ...data.errors import InputError, unknown
from .accounts import GOVERNMENT, HOUSEHOLDS

PRODUCTION_TAXES = "production_taxes"
REVENUE_USES = (GOVERNMENT, HOUSEHOLDS, PRODUCTION_TAXES)
BY_YEAR = ("carbon_tax", "co2_cap", "tariff_scale")


@dataclass(frozen=True, kw_only=True)
class Policy:
    """Policy by single year; a year that is not named has none.

    A cap's price is zero while it is slack. Under both, the tax is a floor to the price.
    """

    carbon_tax: Mapping[int, float] = field(default_factory=dict)
    """Base-year CNY a tonne of CO2, indexed to the CPI."""
    co2_cap: Mapping[int, float] = field(default_factory=dict)
    """Mt of CO2 from the covered buyers."""
    carbon_revenue: str = GOVERNMENT
    """Goes to "government" as ordinary income, to "households" as a lump sum, or to cut the rates
    of "production_taxes" by the same points in every sector. Negative revenue is raised so."""
    coverage: Collection[str] | None = None
    """The sectors, and perhaps "households", that the price and the cap apply to. None is all."""
    tariff_scale: Mapping[int, float] = field(default_factory=dict)
    """What every rate of import duty is multiplied by: 0 abolishes them."""

    def __post_init__(self) -> None:
        if problems := list(self._form_faults()) or list(self._faults()):
            raise InputError(problems)

    def covers(self, buyer: str) -> bool:
        return self.coverage is None or buyer in self.coverage

    def _form_faults(self) -> Iterator[str]:
        for name in BY_YEAR:
            path = getattr(self, name)
            if not (hasattr(path, "items") and all(isinstance(x, Real) for _, x in path.items())):
                yield f"{name}: must be numbers by year, as in {{2030: 100}}."

    def _faults(self) -> Iterator[str]:
        for year, tax in self.carbon_tax.items():
            if not 0 <= tax < math.inf:
                yield f"carbon_tax, {year}: {tax:g} is not a price of 0 or more."
        for year, cap in self.co2_cap.items():
            if not math.isfinite(cap):
                yield f"co2_cap, {year}: {cap:g} is not an amount. For no cap, leave the year out."
        for year, scale in self.tariff_scale.items():
            if not 0 <= scale < math.inf:
                yield f"tariff_scale, {year}: {scale:g} is not a factor of 0 or more."
        if self.carbon_revenue not in REVENUE_USES:
            yield f"carbon_revenue: {unknown('use', str(self.carbon_revenue), REVENUE_USES)}"
        if isinstance(self.coverage, str) or not isinstance(self.coverage, Collection | None):
            yield 'coverage: must be a list of buyers, such as ["households"].'
        elif self.coverage is not None and not len(self.coverage):
            yield "coverage: names no buyer. Leave it out to cover all."
