"""The stock-flow consistent runs as their section reads them: yearly, so not from iamc.csv."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import xarray as xr

from ..iamc.sfc import MODELS, linked_run
from ..layout import REFERENCE
from .view import Series
from .wording import CO2


class Indicator(NamedTuple):
    label: str
    is_rate: bool
    """A rate is compared in percentage points, and a level in percent."""

    @property
    def heading(self) -> str:
        return f"{self.label}, {self.unit_of_change}"

    @property
    def unit_of_change(self) -> str:
        return "points" if self.is_rate else "%"


INDICATORS = {
    "gdp": Indicator("GDP", False),
    "cpi": Indicator("Consumer prices", False),
    "unemployment": Indicator("Unemployment", True),
    "public_debt": Indicator("Public debt over GDP", True),
    "firm_leverage": Indicator("Firm leverage", True),
    "gini": Indicator("Gini", True),
    "emissions": Indicator(f"{CO2} or emissions to air", False),
}


def label(model: str) -> str:
    return f"sfc-{model}"


def yearly(result: xr.Dataset, name: str, factor: float = 1.0) -> Series:
    """Without the years that are withheld, and empty if the model has no such figure."""
    if name == "emissions":
        name = "co2" if "co2" in result else "air_emissions"
    if name not in result:
        return {}
    pairs = zip(*(result.variables[key].values.tolist() for key in ("year", name)), strict=True)
    return {year: factor * value for year, value in pairs if math.isfinite(value)}


def change(result: xr.Dataset, baseline: xr.Dataset, name: str) -> Series:
    """In the years that both report."""
    own, base = yearly(result, name), yearly(baseline, name)
    is_rate = INDICATORS[name].is_rate
    return {
        year: round(100 * (own[year] - base[year]) / (1 if is_rate else base[year]), 8) + 0.0
        for year in own
        if year in base
    }


class SfcView:
    def __init__(self, runs: Mapping[str, xr.Dataset]) -> None:
        self._runs = runs
        self.years: list[int] = self.linked(REFERENCE, MODELS[0])["year"].values.tolist()
        published = (run for path, run in runs.items() if path.startswith("published/"))
        self.published = sorted(published, key=lambda run: MODELS.index(run.attrs["model"]))
        self.largest_leak = max(max(yearly(r, "leak").values(), default=0) for r in runs.values())

    def linked(self, scenario: str, model: str) -> xr.Dataset:
        return linked_run(self._runs, scenario, model)

    def change(self, scenario: str, model: str, name: str) -> Series:
        return change(self.linked(scenario, model), self.linked(REFERENCE, model), name)

    def baseline_of(self, run: xr.Dataset) -> xr.Dataset | None:
        return self._runs.get(f"published/{run.attrs['model']}/{run.attrs['baseline']}")
