"""Solves an OSeMOSYS model, given as otoole's folder of CSV files, with the energy model.

Each region is read (`read`), turned into energy tables (`translate`) and solved. `report` gives the
results, or the reason that there are none, in OSeMOSYS's terms.
"""

import re
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from ...data.arrays import Floats
from ...data.errors import InputError
from ...data.files import replacing
from ..inputs import Inputs
from ..policy import Policy
from ..solver.compiled import CompiledLP, instance_of
from ..solver.infeasibility import InfeasibleError
from ..solver.solve import solve_instance
from .energy_tables import POLICY_FILE, Translation, load_translated, remove_translated
from .read import read_regions
from .region import Region
from .report import (
    RESULTS,
    decisions,
    infeasibility_in_own_terms,
    input_error_in_own_terms,
    result_tables,
)
from .translate import emission_policy, translate_region

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["Solution", "load_translated", "solve"]

_TABLES = "tables"


@dataclass(frozen=True)
class _SolvedRegion:
    """A region's optimum in plain arrays, as xarray takes longer to import than a small solve."""

    translation: Translation
    inputs: Inputs
    policy: Policy
    lp: CompiledLP
    values: Floats

    @property
    def cost(self) -> float:
        """Return OSeMOSYS's total discounted cost: the energy model's objective plus penalties."""
        lp, labels = self.lp, self.lp.coordinates
        present = lp.measured("emissions", self.values).sum(axis=1) * lp.weights
        penalties = (
            penalty * present[labels["emission"].index(emission), labels["year"].index(year)]
            for emission, path in self.policy.taxes.items()
            for year, penalty in path.items()
        )
        return lp.present_cost(self.values) + float(sum(penalties))


class Solution:
    """The optimum of all regions. `objective` is OSeMOSYS's total discounted cost."""

    def __init__(self, solved: list[_SolvedRegion]) -> None:
        self._solved = solved
        self.costs = {region.translation.region.name: region.cost for region in solved}
        """The total discounted cost of each region."""
        self.objective = sum(self.costs.values())

    @cached_property
    def results(self) -> dict[str, "pd.DataFrame"]:
        """Return a table for each of OSeMOSYS's results, by its name, such as NewCapacity."""
        return result_tables(
            (s.translation.region, decisions(s.translation, s.inputs, s.lp, s.values))
            for s in self._solved
        )


def solve(folder: str | PathLike[str], out: str | PathLike[str] | None = None) -> Solution:
    """Solve the model in `folder`, and write the translated tables and the results to `out`.

    Raise InputError for bad input, and SolveError if there is no solution.
    """
    if out is None:
        with TemporaryDirectory() as temporary:
            return _solve_regions(read_regions(Path(folder)), Path(temporary))
    try:
        _clear(Path(out), Path(folder))
        solution = _solve_regions(read_regions(Path(folder)), Path(out, _TABLES))
        for name, table in solution.results.items():
            with replacing(Path(out, f"{name}.csv")) as partial:
                table.to_csv(partial, index=False, float_format="%.12g")
    except OSError as error:
        raise InputError(f"{out}: cannot write here: {error.strerror}.") from error
    return solution


def _clear(out: Path, folder: Path) -> None:
    """Remove an earlier run's files, so that none looks current if this solve fails."""
    if out.resolve() == folder.resolve():
        raise InputError(f"{out}: the results need another folder than the model's own.")
    for name in RESULTS:
        (out / f"{name}.csv").unlink(missing_ok=True)
    for policy in list((out / _TABLES).glob(f"*/{POLICY_FILE}")):
        remove_translated(policy.parent)


def _solve_regions(regions: list[Region], folder: Path) -> Solution:
    """Solve each region on its own, which is exact because trade is refused."""
    names = [re.sub(r"[^\w -]", "_", region.name) for region in regions]
    if len({name.casefold() for name in names}) < len(names):
        names = [f"{number} {name}" for number, name in enumerate(names, 1)]
    return Solution(
        [_solve_region(r, folder / name) for r, name in zip(regions, names, strict=True)]
    )


def _solve_region(region: Region, folder: Path) -> _SolvedRegion:
    from ..formulation.build import build  # Pyomo is slow to import, and bad input needs none

    translation = translate_region(region)
    translation.write(folder, emission_policy(region))
    try:
        inputs, policy = load_translated(folder)
        lp = build(inputs, policy)
        instance = instance_of(lp, policy, inputs.demand_levels())
        values = solve_instance(lp, instance, lp.column_period).values
        return _SolvedRegion(translation, inputs, policy, lp, values)
    except InputError as error:
        raise input_error_in_own_terms(translation, error) from None
    except InfeasibleError as error:
        raise infeasibility_in_own_terms(translation, error) from None
