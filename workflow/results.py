"""A finished run, as the IAMC table and the report read it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import xarray as xr

from .. import health
from ..data.folders import MODULES
from ..linking.pathway import Pathway
from ..linking.scenario import Scenario
from . import layout, store
from .alone_health import alone_health
from .config import Config
from .context import Context, load_context

ALONE_MODELS = ("bottom_up", "top_down")


@dataclass(frozen=True)
class ScenarioResults:
    description: str
    linked: Pathway
    health: xr.Dataset
    alone: Mapping[str, xr.Dataset]
    """By model, where it was run and solved."""
    alone_failures: Mapping[str, str]
    """By model, why it has no solution."""
    alone_health: Mapping[str, xr.Dataset] = field(default_factory=dict)
    """By model, the health results of its own pollutants."""


@dataclass(frozen=True)
class Results:
    manifest: Mapping[str, Any]
    scenarios: Mapping[str, ScenarioResults]
    """The reference first."""
    macro: Mapping[str, Mapping[str, xr.Dataset]]
    """For each family of macro models that was run, its results by their path without `.nc`."""
    context: Context
    assumed_rows: Mapping[str, tuple[int, int]]
    """For each module that was run, the rows that are assumptions, and all rows."""


def read_results(out: Path, manifest: Mapping[str, Any]) -> Results:
    config = Config.model_validate(manifest["configuration"])
    sources = config.sources
    models = ALONE_MODELS if config.run.alone else ()
    scenarios = {}
    for name, scenario in manifest["scenarios"].items():
        alone = {model: store.read_dataset(out / layout.alone(name, model)) for model in models}
        failures = {model: a.attrs["failure"] for model, a in alone.items() if "failure" in a.attrs}
        scenarios[name] = ScenarioResults(
            description=scenario["description"],
            linked=store.read_pathway(out / name),
            health=store.read_dataset(out / layout.health(name)),
            alone={model: result for model, result in alone.items() if model not in failures},
            alone_failures=failures,
        )
    reference = scenarios[layout.REFERENCE]
    for name in list(scenarios)[1:]:
        own, tables = scenarios[name], sources.of(Scenario(**manifest["scenarios"][name]))
        inputs = health.load(tables.folders("health"), config.health.risk_curves)
        assessed = alone_health(inputs, config.health, reference.linked, own.alone, reference.alone)
        scenarios[name] = replace(own, alone_health=dict(assessed))
    unused = {"dsge", "sfc"} - set(config.run.macro)
    return Results(
        manifest,
        scenarios,
        macro={family: _read_all(out / layout.macro(family)) for family in config.run.macro},
        context=load_context(sources.folders("report"), config.report.compare),
        assumed_rows={name: sources.assumed_rows(name) for name in MODULES if name not in unused},
    )


def _read_all(folder: Path) -> dict[str, xr.Dataset]:
    paths = sorted(folder.rglob("*.nc"))
    return {p.relative_to(folder).with_suffix("").as_posix(): store.read_dataset(p) for p in paths}
