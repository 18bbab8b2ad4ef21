"""A scenario on which both models agree."""

from dataclasses import dataclass

import pandas as pd
import xarray as xr

REPLACED = "replaced"
"""The attribute of a side's result that came from the user's own command."""


@dataclass(frozen=True)
class Sides:
    energy: xr.Dataset
    economy: xr.Dataset
    exchange: xr.Dataset
    """The last hand-offs, and what is reported beside them: docs/outputs.md lists it."""

    @property
    def replaced(self) -> tuple[str, ...]:
        """The sides that were the user's own. Such a result holds little more than its hand-off."""
        sides = {"economy": self.economy, "energy": self.energy}
        return tuple(name for name, result in sides.items() if REPLACED in result.attrs)

    @property
    def carbon_paid(self) -> xr.DataArray:
        """By technology and period, in million CNY a year."""
        return self.exchange["carbon_price"] * self.energy["covered_co2"].reset_coords(drop=True)


@dataclass(frozen=True)
class Pathway(Sides):
    convergence: pd.DataFrame
    """The scenario's rows of convergence.csv."""
    reconciliation: pd.DataFrame
