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
_TABLES_OF = {"economy": "cge", "energy": "energy"}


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
    """By model, the deaths avoided and the benefit from its own pollutants."""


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


def read_before_health(out: Path, manifest: Mapping[str, Any]) -> Results:
    """All that no key under `health` can change. The health results are left empty."""
    config = Config.model_validate(manifest["configuration"])
    sources = config.sources
    scenarios = {}
    for name, scenario in manifest["scenarios"].items():
        alone = {m: store.read_dataset(out / layout.alone(name, m)) for m in _alone_models(config)}
        failures = {model: a.attrs["failure"] for model, a in alone.items() if "failure" in a.attrs}
        scenarios[name] = ScenarioResults(
            description=scenario["description"],
            linked=store.read_pathway(out / name),
            health=xr.Dataset(),
            alone={model: result for model, result in alone.items() if model not in failures},
            alone_failures=failures,
        )
    unused = {"dsge", "sfc"} - set(config.run.macro)
    unused |= {_TABLES_OF[side] for side in config.link.commands}
    return Results(
        manifest,
        scenarios,
        macro={
            family: {name: store.read_dataset(path) for name, path in files.items()}
            for family, files in _macro_files(out, config).items()
        },
        context=load_context(sources.folders("report"), config.report.compare),
        assumed_rows={name: sources.assumed_rows(name) for name in MODULES if name not in unused},
    )


def files_before_health(out: Path, manifest: Mapping[str, Any]) -> list[Path]:
    """The results that `read_before_health` reads."""
    config = Config.model_validate(manifest["configuration"])
    names = [file for name in manifest["scenarios"] for file in layout.pathway_files(name)]
    names += [layout.alone(n, m) for n in manifest["scenarios"] for m in _alone_models(config)]
    macro = (path for files in _macro_files(out, config).values() for path in files.values())
    return [*(out / name for name in names), *macro]


def with_health(results: Results, out: Path, manifest: Mapping[str, Any]) -> Results:
    config = Config.model_validate(manifest["configuration"])
    reference, scenarios = results.scenarios[layout.REFERENCE], {}
    for name, own in results.scenarios.items():
        own = replace(own, health=store.read_dataset(out / layout.health(name)))
        if own.alone and name != layout.REFERENCE:
            tables = config.sources.of(Scenario(**manifest["scenarios"][name]))
            inputs = health.load(tables.folders("health"), risk_curves=config.health.risk_curves)
            gains = alone_health(
                inputs, config.health, reference.linked, own.alone, reference.alone
            )
            own = replace(own, alone_health=dict(gains))
        scenarios[name] = own
    return replace(results, manifest=manifest, scenarios=scenarios)


def _alone_models(config: Config) -> tuple[str, ...]:
    return ALONE_MODELS if config.run.alone else ()


def _macro_files(out: Path, config: Config) -> dict[str, dict[str, Path]]:
    families = [*config.run.macro, *([layout.OWN] if config.models else [])]
    folders = {family: out / layout.macro(family) for family in families}
    return {
        family: {
            path.relative_to(folder).with_suffix("").as_posix(): path
            for path in sorted(folder.rglob("*.nc"))
        }
        for family, folder in folders.items()
    }
