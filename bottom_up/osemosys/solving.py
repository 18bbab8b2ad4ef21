"""Reads an OSeMOSYS model, and translates and solves each of its regions."""

import re
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from ...data.errors import InputError
from ...data.files import replacing
from ..conflicts import InfeasibleError
from ..foresight import plan
from ..inputs import Inputs
from ..policy import Policy
from ..problem import posed
from ..program import Floats, Program
from ..solving import demand_levels
from . import translate_limits, translate_storage, translate_system, translate_technologies
from .decisions import decisions
from .explaining import explained, relocated
from .reading import read
from .region import Region
from .results import RESULTS, result_tables
from .translated import POLICY_FILE, Translation, load_translated, remove_translated

if TYPE_CHECKING:
    import pandas as pd

_TABLES = "tables"
_STEPS = (
    translate_system.add_time,
    translate_system.add_commodities,
    translate_technologies.add_technologies,
    translate_storage.add_storage,
    translate_limits.add_limits,
    translate_limits.add_reserve,
    translate_limits.add_renewable_target,
)


@dataclass(frozen=True)
class _Solved:
    """In plain arrays: pandas and xarray take longer to import than a small model to solve."""

    translation: Translation
    inputs: Inputs
    policy: Policy
    program: Program
    values: Floats

    @property
    def cost(self) -> float:
        """The energy model's objective leaves taxes out, and OSeMOSYS's counts its penalties."""
        program, labels = self.program, self.program.coordinates
        present = program.measured("emissions", self.values).sum(axis=1) * program.weights
        penalties = (
            penalty * present[labels["emission"].index(emission), labels["year"].index(year)]
            for emission, path in self.policy.taxes.items()
            for year, penalty in path.items()
        )
        return program.present_cost(self.values) + float(sum(penalties))


class Solution:
    """The optimum of all regions. `objective` is OSeMOSYS's total discounted cost."""

    def __init__(self, solved: list[_Solved]) -> None:
        self._solved = solved
        self.costs = {region.translation.region.name: region.cost for region in solved}
        """The total discounted cost of each region."""
        self.objective = sum(self.costs.values())

    @cached_property
    def results(self) -> dict[str, "pd.DataFrame"]:
        """By OSeMOSYS's name for each, such as NewCapacity."""
        return result_tables(
            (s.translation.region, decisions(s.translation, s.inputs, s.program, s.values))
            for s in self._solved
        )


def solve(folder: str | PathLike[str], out: str | PathLike[str] | None = None) -> Solution:
    """Raises InputError or SolveError. `out` gets the translated tables and the results."""
    if out is None:
        with TemporaryDirectory() as temporary:
            return _solve_regions(read(Path(folder)), Path(temporary))
    try:
        _clear(Path(out), Path(folder))
        solution = _solve_regions(read(Path(folder)), Path(out, _TABLES))
        for name, table in solution.results.items():
            with replacing(Path(out, f"{name}.csv")) as partial:
                table.to_csv(partial, index=False, float_format="%.12g")
    except OSError as error:
        raise InputError(f"{out}: cannot write here: {error.strerror}.") from error
    return solution


def _clear(out: Path, folder: Path) -> None:
    """No earlier result must be left looking current if this solve fails."""
    if out.resolve() == folder.resolve():
        raise InputError(f"{out}: the results need another folder than the model's own.")
    for name in RESULTS:
        (out / f"{name}.csv").unlink(missing_ok=True)
    for policy in list((out / _TABLES).glob(f"*/{POLICY_FILE}")):
        remove_translated(policy.parent)


def _solve_regions(regions: list[Region], folder: Path) -> Solution:
    """With no trade, each region is a system of its own."""
    names = [re.sub(r"[^\w -]", "_", region.name) for region in regions]
    if len({name.casefold() for name in names}) < len(names):
        names = [f"{number} {name}" for number, name in enumerate(names, 1)]
    return Solution([_solve(r, folder / name) for r, name in zip(regions, names, strict=True)])


def _solve(region: Region, folder: Path) -> _Solved:
    translation = Translation(region)
    for step in _STEPS:
        step(translation)
    translation.write(folder, translate_limits.emission_policy(region))
    try:
        inputs, policy = load_translated(folder)
        return _Solved(translation, inputs, policy, *_optimum(inputs, policy))
    except InputError as error:
        raise relocated(translation, error) from None
    except InfeasibleError as error:
        raise explained(translation, error) from None


def _optimum(inputs: Inputs, policy: Policy) -> tuple[Program, Floats]:
    from ..build import build  # Pyomo is slow to import, and bad input is told without it

    program = build(inputs, policy)
    problem = posed(program, policy, demand_levels(inputs))
    return program, plan(program, problem, program.column_period).values
