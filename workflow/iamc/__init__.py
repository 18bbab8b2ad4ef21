"""A run's results in the IAMC's format. docs/outputs.md lists the variables."""

from collections.abc import Iterator, Mapping
from itertools import chain

import numpy as np
import pandas as pd
import xarray as xr

from ...linking.alone import emissions_by_activity
from ..layout import OWN, REFERENCE, REGION
from ..results import Results, ScenarioResults
from .dsge import dsge_rows
from .economy import economy_rows, exchange_rows, gdp_rows, top_down_rows
from .energy import energy_rows, own_energy_rows
from .health import alone_health_rows, health_rows
from .rows import Row
from .sfc import sfc_rows

LINKED, BOTTOM_UP, TOP_DOWN = "ddplink linked", "ddplink bottom-up", "ddplink top-down"
KEY = ["Model", "Scenario", "Region", "Variable", "Unit"]


def _own_model_rows(
    runs: Mapping[str, xr.Dataset], scenario: str, periods: list[int]
) -> Iterator[tuple[str, list[Row]]]:
    from .own_models import own_model_rows  # it imports the solvers of model files

    return own_model_rows(runs, scenario, periods)


_MACRO = {"dsge": dsge_rows, "sfc": sfc_rows, OWN: _own_model_rows}


Rows = Mapping[tuple[str, str], list[Row]]
"""By scenario and model."""


def iamc_table(results: Results, before_health: Rows | None = None) -> pd.DataFrame:
    """Scenarios in the run's order, then models, then variables with each total above its parts.

    `before_health` is what `rows_before_health` gives, if that is at hand.
    """
    of_health = dict(_health_rows(results))
    records = [
        [model, name, REGION, row.variable, row.unit, *row.values.tolist()]
        for (name, model), rows in (before_health or rows_before_health(results)).items()
        for row in sorted(
            [*rows, *of_health.get((name, model), ())], key=lambda row: row.variable.split("|")
        )
        if not np.isnan(row.values).all()
    ]
    return pd.DataFrame(records, columns=[*KEY, *_periods(results)])


def rows_before_health(results: Results) -> Rows:
    reference, periods = results.scenarios[REFERENCE], _periods(results)
    return {
        (name, model): rows
        for name, scenario in results.scenarios.items()
        for model, rows in chain(
            _by_model(scenario, reference, periods),
            *(_MACRO[family](runs, name, periods) for family, runs in results.macro.items()),
        )
    }


def _periods(results: Results) -> list[int]:
    return list(results.scenarios[REFERENCE].linked.energy["year"].values.tolist())


def _health_rows(results: Results) -> Iterator[tuple[tuple[str, str], list[Row]]]:
    usual = results.scenarios[REFERENCE].linked.economy["gdp"]
    for name, scenario in results.scenarios.items():
        change = (scenario.linked.economy["gdp"] - usual).sel(year=_periods(results))
        yield (name, LINKED), list(health_rows(scenario.health, change))
        for key, model in (("bottom_up", BOTTOM_UP), ("top_down", TOP_DOWN)):
            yield (name, model), list(alone_health_rows(scenario.alone_health.get(key)))


def _by_model(
    scenario: ScenarioResults, reference: ScenarioResults, periods: list[int]
) -> Iterator[tuple[str, list[Row]]]:
    linked = scenario.linked
    economy, yardstick = (s.linked.economy.sel(year=periods) for s in (scenario, reference))
    rows = [
        *(own_energy_rows if "energy" in linked.replaced else energy_rows)(linked.energy),
        *(gdp_rows if "economy" in linked.replaced else economy_rows)(economy, yardstick),
        *exchange_rows(linked.exchange),
    ]
    yield LINKED, rows
    if "bottom_up" in scenario.alone:
        yield BOTTOM_UP, list(energy_rows(scenario.alone["bottom_up"]))
    if "top_down" in scenario.alone:
        economy, yardstick = (s.alone["top_down"].sel(year=periods) for s in (scenario, reference))
        emitted = emissions_by_activity(economy, yardstick, reference.linked.exchange)
        yield TOP_DOWN, list(top_down_rows(economy, yardstick, emitted))
