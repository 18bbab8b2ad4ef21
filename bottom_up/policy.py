"""What a scenario asks of the energy system."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Real

from ..data.errors import InputError
from ..data.series import Series


@dataclass(frozen=True, kw_only=True)
class Constraint:
    """A user constraint, as in constraints.csv. `unit` is that of `path`; a share needs none."""

    name: str
    quantity: str
    of: Sequence[str]
    sense: str
    path: Mapping[int, float]
    unit: str = "1"
    share_of: Sequence[str] = ()
    until: int | None = None


@dataclass(frozen=True, kw_only=True)
class Budget:
    """A cap in Mt on the sum over some years, with emissions linear between periods."""

    first_year: int
    last_year: int
    tonnes: float


@dataclass(frozen=True, kw_only=True)
class Coverage:
    """What an emission's caps and tax apply to."""

    also: Sequence[str] = ()
    """Other emissions that count with it, tonne for tonne."""
    sectors: Mapping[str, float] | None = None
    """The share of each sector that is covered; None for all of every sector."""

    def share(self, sector: str) -> float:
        return 1.0 if self.sectors is None else self.sectors.get(sector, 0.0)


@dataclass(frozen=True, kw_only=True)
class Policy:
    """Caps (Mt) and taxes (CNY/t) are paths by emission: see `path_values`."""

    caps: Mapping[str, Mapping[int, float]] = field(default_factory=dict)
    taxes: Mapping[str, Mapping[int, float]] = field(default_factory=dict)
    budgets: Mapping[str, Budget] = field(default_factory=dict)
    coverage: Mapping[str, Coverage] = field(default_factory=dict)
    constraints: Sequence[Constraint] = ()
    same_as_reference_until: int | None = None

    def __post_init__(self) -> None:
        if problems := list(self._form_faults()) or list(self._figure_faults()):
            raise InputError(problems)

    def _form_faults(self) -> Iterator[str]:
        for name, kind, example in (
            ("caps", Mapping, "{2030: 9000}"),
            ("taxes", Mapping, "{2030: 100}"),
            ("budgets", Budget, "Budget(...)"),
            ("coverage", Coverage, "Coverage(...)"),
        ):
            given = getattr(self, name)
            if not (
                isinstance(given, Mapping) and all(isinstance(x, kind) for x in given.values())
            ):
                yield f'{name}: must be by emission, as in {{"CO2": {example}}}.'
        listed = self.constraints
        if not (isinstance(listed, Sequence) and all(isinstance(c, Constraint) for c in listed)):
            yield "constraints: must be a list of Constraint."
        if (until := self.same_as_reference_until) is not None and not _is_year(until):
            yield f"same_as_reference_until: {until!r} is not a year."

    def _figure_faults(self) -> Iterator[str]:
        for emission, path in self.caps.items():
            yield from _path_faults(f"the cap on {emission}", path, may_be_infinite=True)
        for emission, path in self.taxes.items():
            yield from _path_faults(f"the tax on {emission}", path)
        for emission, budget in self.budgets.items():
            ends = dict.fromkeys((budget.first_year, budget.last_year), budget.tonnes)
            yield from _path_faults(f"the cumulative cap on {emission}", ends)
        for constraint in self.constraints:
            yield from _path_faults(f'constraint "{constraint.name}"', constraint.path)
            if isinstance(constraint.of, str) or isinstance(constraint.share_of, str):
                yield f'constraint "{constraint.name}": "of" and "share_of" must be lists of names.'
        for emission, coverage in self.coverage.items():
            if isinstance(coverage.also, str):
                yield f'the coverage of {emission}: "also" must be a list of emissions.'
            shares = {} if coverage.sectors is None else coverage.sectors
            if not (isinstance(shares, Mapping) and all(map(_is_share, shares.values()))):
                yield f'the coverage of {emission}: "sectors" must give each a share from 0 to 1.'


def _is_year(year: object) -> bool:
    return isinstance(year, Real) and year % 1 == 0


def _is_share(share: object) -> bool:
    return isinstance(share, Real) and 0 <= float(share) <= 1


def _path_faults(what: str, path: object, *, may_be_infinite: bool = False) -> Iterator[str]:
    if not isinstance(path, Mapping):
        yield f"{what}: its path must be a dict by year."
        return
    for year, value in path.items():
        if not _is_year(year):
            yield f"{what}: {year!r} is not a year."
        elif not isinstance(value, Real) or not (
            math.isfinite(value) or (may_be_infinite and value == math.inf)
        ):
            yield f"{what}, {year}: {value!r} is not a finite number."


def path_values(
    path: Mapping[int, float], years: Sequence[int], until: int | None = None
) -> dict[int, float]:
    """A path starts in its first year, is linear between its years, and holds its last value."""
    if not path:
        return {}
    series = Series.of(path)
    within = (year for year in years if min(path) <= year <= (until or year))
    return {year: float(path[year]) if year in path else series(year) for year in within}
