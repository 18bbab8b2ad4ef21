"""A technology: its flows, parameters and emissions, and what is left of it with age."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..data.series import Series
from .timeline import WHOLE_YEAR, Timeline


@dataclass(frozen=True)
class Flow:
    """An input, feedstock or output per unit of activity."""

    mode: str
    role: str
    commodity: str
    amount: Series


@dataclass(frozen=True)
class Removal:
    """The share of an emission that is captured."""

    emission: str
    share: float
    credit: str
    needs: str


@dataclass(frozen=True)
class Technology:
    name: str
    sector: str
    role: str
    output: str
    timing: str
    unit: str
    capacity_unit: str
    groups: tuple[str, ...]
    label: str
    is_dated_by_operation: bool = False
    """Whether its flows and fixed cost follow the year of operation, and not the vintage."""
    flows: tuple[Flow, ...] = ()
    parameters: Mapping[str, Series] = field(default_factory=dict)
    mode_costs: Mapping[str, Series] = field(default_factory=dict)
    """By mode, what replaces the variable_cost of `parameters`."""
    availability: Mapping[str, Series] = field(default_factory=dict)
    profile: Mapping[str, float] = field(default_factory=dict)
    """By slice. Empty if it runs flat."""
    emission_factors: Mapping[tuple[str, str], Series] = field(default_factory=dict)
    """By emission and input; the input is "" for a factor per unit of activity."""
    mode_factors: Mapping[str, Mapping[tuple[str, str], Series]] = field(default_factory=dict)
    """By mode, what replaces or adds to `emission_factors`."""
    removals: tuple[Removal, ...] = ()
    flue_gases: Mapping[str, str] = field(default_factory=dict)
    """By emission, the commodity that carries it to end-of-pipe devices instead of the air."""
    base_activity: Mapping[str, float] = field(default_factory=dict)
    """By mode. Empty if the technology is free in the base year."""
    existing: Mapping[int, float] = field(default_factory=dict)
    """By period, what is left of the base year's capacity at the end of it."""
    places: Mapping[str, str] = field(default_factory=dict)
    """The rows behind each parameter, and behind `base_year` and `stock`."""

    @property
    def is_reservoir(self) -> bool:
        return self.role == "reservoir"

    @property
    def modes(self) -> tuple[str, ...]:
        """A reservoir has none: it holds its output, and does not run."""
        named = tuple(dict.fromkeys(flow.mode for flow in self.flows if flow.mode))
        return () if self.is_reservoir else named or ("",)

    @property
    def emissions(self) -> set[str]:
        tables = (self.emission_factors, *self.mode_factors.values())
        return {emission for factors in tables for emission, _ in factors}

    @property
    def is_vintaged(self) -> bool:
        """Whether plant of different ages must be told apart when it runs."""
        if self.is_dated_by_operation or not self.capacity_unit:
            return False
        return any(len(set(flow.amount.values)) > 1 for flow in self.flows)

    def makes(self, commodity: str) -> bool:
        by_products = (flow.commodity for flow in self.flows if flow.role == "output")
        return commodity == self.output or commodity in by_products

    def parameter(self, name: str, year: int, default: float = 0.0) -> float:
        series = self.parameters.get(name)
        return default if series is None else series(year)

    def fixed_cost(self, built: int, period: int) -> float:
        return self.parameter("fixed_cost", period if self.is_dated_by_operation else built)

    def amounts(self, role: str, mode: str, vintage: int) -> dict[str, float]:
        """The flows of one role per unit of activity. A mode's own row replaces a shared one."""
        amounts = {self.output: 1.0} if role == "output" else {}
        for flow in sorted(self.flows, key=lambda flow: bool(flow.mode)):
            if flow.role == role and flow.mode in ("", mode):
                amounts[flow.commodity] = flow.amount(vintage)
        return {commodity: amount for commodity, amount in amounts.items() if amount}

    def full_activity(self, timeline: Timeline, period: int) -> float:
        """The most that a unit of capacity does in a year."""

        def most(span: str) -> float:
            path = self.availability.get(span)
            return timeline.share(span, period) * (1.0 if path is None else path(period))

        seasons = timeline.spans("season")
        if self.availability.keys() <= {WHOLE_YEAR}:
            total = sum(timeline.share(season, period) for season in seasons)
        else:
            total = sum(min(sum(map(most, timeline.slices_in(s))), most(s)) for s in seasons)
        return min(total, most(WHOLE_YEAR)) * self.parameter("capacity_to_activity", period)

    def surviving(self, timeline: Timeline, built: int, period: int) -> float:
        """What age leaves: the share of a vintage, or the amount of the base year's stock."""
        if built == timeline.base_year:
            return self.existing.get(period, 0.0)
        return timeline.standing(built, self.parameter("lifetime", built), period)

    def vintages(self, timeline: Timeline) -> tuple[int, ...]:
        """The periods in which it can be built."""
        if not self.capacity_unit:
            return ()
        first = self.parameter("first_year", timeline.base_year)
        last = self.parameter("last_year", timeline.base_year, timeline.periods[-1])
        return tuple(period for period in timeline.periods[1:] if first <= period <= last)
