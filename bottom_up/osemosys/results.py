"""Results under OSeMOSYS's names, in otoole's columns."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from ..program import Floats
from .decisions import Decisions
from .investment import Investment, storage_investment, technology_investment
from .region import Key, Region
from .schema import EMISSION, FUEL, MODE, REGION, SLICE, STORAGE, TECHNOLOGY, VALUE, YEAR

if TYPE_CHECKING:
    import pandas as pd

_OF_INVESTMENT = ("CapitalInvestment", "SalvageValue")
_OF_INVESTMENT_ALL = (*_OF_INVESTMENT, *(f"Discounted{name}" for name in _OF_INVESTMENT))
_BY_COLUMNS: dict[tuple[str, ...], tuple[str, ...]] = {
    (YEAR,): ("TotalDiscountedCost",),
    (TECHNOLOGY,): ("TotalTechnologyModelPeriodActivity",),
    (TECHNOLOGY, YEAR): (
        "NewCapacity",
        "AccumulatedNewCapacity",
        "TotalCapacityAnnual",
        "TotalTechnologyAnnualActivity",
        "AnnualFixedOperatingCost",
        "AnnualVariableOperatingCost",
        "DiscountedTechnologyEmissionsPenalty",
        *_OF_INVESTMENT_ALL,
    ),
    (TECHNOLOGY, MODE, YEAR): ("TotalAnnualTechnologyActivityByMode",),
    (SLICE, TECHNOLOGY, MODE, YEAR): ("RateOfActivity",),
    (TECHNOLOGY, FUEL, YEAR): ("ProductionByTechnologyAnnual", "UseByTechnologyAnnual"),
    (SLICE, TECHNOLOGY, FUEL, YEAR): (
        "ProductionByTechnology",
        "UseByTechnology",
        "RateOfProductionByTechnology",
        "RateOfUseByTechnology",
    ),
    (SLICE, FUEL, YEAR): ("Demand",),
    (EMISSION, YEAR): ("AnnualEmissions",),
    (TECHNOLOGY, EMISSION, YEAR): ("AnnualTechnologyEmission",),
    (TECHNOLOGY, EMISSION, MODE, YEAR): ("AnnualTechnologyEmissionByMode",),
    (STORAGE, YEAR): (
        "NewStorageCapacity",
        "StorageLevelYearStart",
        "StorageLevelYearFinish",
        *(f"{name}Storage" for name in _OF_INVESTMENT_ALL),
    ),
}
RESULTS = {name: columns for columns, names in _BY_COLUMNS.items() for name in names}
_SOLVER_NOISE = 1e-9

Term = tuple[str, Key, Floats]
"""A result, a key in it, and a path over the years to add there."""


def result_tables(solved: Iterable[tuple[Region, Decisions]]) -> dict[str, "pd.DataFrame"]:
    """As in otoole, a row whose value is 0 is left out."""
    import pandas as pd

    rows: dict[str, list[tuple[object, ...]]] = {name: [] for name in RESULTS}
    for region, chosen in solved:
        totals: dict[tuple[str, Key], Floats] = defaultdict(lambda: np.zeros(1))
        for part in (_capacity, _activity, _fuels, _emissions, _storage):
            for name, key, path in part(region, chosen):
                totals[name, key] = totals[name, key] + path
        for (name, key), path in totals.items():
            points = list(zip(region.years, path.tolist(), strict=True))
            ends = points if YEAR in RESULTS[name] else [(path.sum(),)]
            rows[name] += [(region.name, *key, *e) for e in ends if abs(e[-1]) > _SOLVER_NOISE]
    return {
        name: pd.DataFrame(rows[name], columns=[REGION, *RESULTS[name], VALUE]) for name in rows
    }


def _at_mid_year(region: Region, costs: Floats) -> Floats:
    growth = 1 + region["DiscountRate"].value()
    return np.asarray(costs * growth ** -(np.arange(len(region.years)) + 0.5))


def _investment(investment: Investment, name: str, built: Floats, suffix: str) -> Iterator[Term]:
    cost, salvage = investment.discounted_cost, investment.discounted_salvage
    per_unit = (investment.cost, investment.salvage, cost, salvage)
    for result, path in zip(_OF_INVESTMENT_ALL, per_unit, strict=True):
        yield result + suffix, (name,), built * path
    yield "TotalDiscountedCost", (), built * (cost - salvage)


def _capacity(region: Region, chosen: Decisions) -> Iterator[Term]:
    for name, capacity in chosen.capacity.items():
        built, fixed = chosen.new_capacity[name], capacity * region["FixedCost"](name)
        yield "NewCapacity", (name,), built
        yield "AccumulatedNewCapacity", (name,), capacity - region["ResidualCapacity"](name)
        yield "TotalCapacityAnnual", (name,), capacity
        yield "AnnualFixedOperatingCost", (name,), fixed
        yield "TotalDiscountedCost", (), _at_mid_year(region, fixed)
        yield from _investment(technology_investment(region, name), name, built, "")


def _activity(region: Region, chosen: Decisions) -> Iterator[Term]:
    split = region.year_split
    for (name, mode), activity in chosen.activity.items():
        total = activity.sum(axis=0)
        variable = total * region["VariableCost"](name, mode)
        for slice_, rate in zip(region.sets[SLICE], activity / split, strict=True):
            yield "RateOfActivity", (slice_, name, mode), rate
        yield "TotalAnnualTechnologyActivityByMode", (name, mode), total
        yield "TotalTechnologyAnnualActivity", (name,), total
        yield "TotalTechnologyModelPeriodActivity", (name,), total
        yield "AnnualVariableOperatingCost", (name,), variable
        yield "TotalDiscountedCost", (), _at_mid_year(region, variable)


def _fuels(region: Region, chosen: Decisions) -> Iterator[Term]:
    split = region.year_split
    for side, ratios in (("Production", "OutputActivityRatio"), ("Use", "InputActivityRatio")):
        for (name, fuel, mode), ratio in region[ratios].other_than(0):
            flows = chosen.activity[name, mode] * ratio
            yield f"{side}ByTechnologyAnnual", (name, fuel), flows.sum(axis=0)
            for slice_, flow, share in zip(region.sets[SLICE], flows, split, strict=True):
                yield f"{side}ByTechnology", (slice_, name, fuel), flow
                yield f"RateOf{side}ByTechnology", (slice_, name, fuel), flow / share
    for (fuel,), demand in region["SpecifiedAnnualDemand"].other_than(0):
        for slice_ in region.sets[SLICE]:
            yield "Demand", (slice_, fuel), demand * region["SpecifiedDemandProfile"](fuel, slice_)


def _emissions(region: Region, chosen: Decisions) -> Iterator[Term]:
    for (name, emission, mode), ratio in region["EmissionActivityRatio"].other_than(0):
        emitted = chosen.activity[name, mode].sum(axis=0) * ratio
        penalty = _at_mid_year(region, emitted * region["EmissionsPenalty"](emission))
        yield "AnnualTechnologyEmissionByMode", (name, emission, mode), emitted
        yield "AnnualTechnologyEmission", (name, emission), emitted
        yield "AnnualEmissions", (emission,), emitted
        yield "DiscountedTechnologyEmissionsPenalty", (name,), penalty
        yield "TotalDiscountedCost", (), penalty


def _storage(region: Region, chosen: Decisions) -> Iterator[Term]:
    for name, built in chosen.new_storage.items():
        yield "NewStorageCapacity", (name,), built
        yield "StorageLevelYearStart", (name,), chosen.levels[name][0]
        yield "StorageLevelYearFinish", (name,), chosen.levels[name][-1]
        if investment := storage_investment(region, name):
            yield from _investment(investment, name, built, "Storage")
