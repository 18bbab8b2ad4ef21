"""A finished sweep, as its tables and report read it."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..layout import REFERENCE
from ..report.wording import CO2, MONEY
from .plan import CENTRAL, Member, Plan
from .records import CONVERGED, Record


class Shown(NamedTuple):
    variable: str
    label: str
    unit: str
    decimals: int = 0


GDP_CHANGE = Shown("GDP|Relative Change", "GDP change", f"% of {REFERENCE}", 2)
BENEFIT = Shown("Health|Benefit", "Health benefit", MONEY)
ENERGY_CO2 = Shown("Emissions|CO2|Energy", f"{CO2} from energy", "Mt/yr")
_OF_A_POLICY = (
    GDP_CHANGE,
    Shown("Price|Carbon", "Carbon price", f"yuan/t {CO2}"),
    ENERGY_CO2,
    Shown("Health|Avoided Deaths", "Deaths avoided", "persons/yr"),
    BENEFIT,
    Shown("Health|Net Benefit", "Health benefit net of the GDP change", MONEY),
)


class Ensemble:
    """The central member is no part of the design, and enters no statistic."""

    def __init__(self, plan: Plan, records: Mapping[str, Record]) -> None:
        self.plan, self.records, self.central = plan, records, records[CENTRAL]
        self.periods = self.central.periods
        self.scenarios = list(self.central.results)
        self.policies = self.scenarios[1:]
        further = plan.members[1:]
        self.converged = [m for m in further if records[m.name].status == CONVERGED]
        self.failed = [m for m in further if records[m.name].status != CONVERGED]

    def record(self, member: Member) -> Record:
        return self.records[member.name]

    def headline(self, scenario: str) -> tuple[Shown, ...]:
        return (ENERGY_CO2,) if scenario == REFERENCE else _OF_A_POLICY

    def paths(self, scenario: str, shown: Shown) -> NDArray[np.float64]:
        """By converged member and period."""
        paths = [self.record(member).path(scenario, shown.variable) for member in self.converged]
        return np.array(paths).reshape(-1, len(self.periods))
