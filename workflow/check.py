"""Validates everything that a run would read, and solves nothing."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager

from .. import bottom_up, health, linking
from ..data.errors import InputError, unknown
from ..health.arguments import missing_kind
from ..linking import own_models
from ..linking.own_models import SOURCES
from ..linking.scenario import check_follows, check_scenario
from ..linking.settings import PYTHON
from ..top_down import cge, dsge, sfc
from ..top_down.sfc.inputs import check_horizon
from .config.schema import Config
from .outputs.layout import REFERENCE
from .report.context import load_context
from .sources import Sources


class _Problems(list[str]):
    @contextmanager
    def collecting(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.extend(error.problems)


def check(config: Config) -> None:
    """Check every table and scenario, and raise InputError with all their problems together."""
    config.sources.check_overlay()
    problems = _Problems()
    _check_linked(config, problems)
    _check_others(config, problems)
    problems.extend(
        f'link.{side}_command: "{program}" is no program on the PATH, and no file that can be run.'
        for side, (program, *_) in config.link.commands.items()
        if program != PYTHON and not shutil.which(program)
    )
    if problems:
        raise InputError(problems)


def _check_linked(config: Config, problems: _Problems) -> None:
    sources = config.sources
    shared, linked = _load(config, sources, problems)
    _check_own_models(config, linked, problems)
    for name in config.run.scenarios:
        with problems.collecting():
            scenario = sources.scenario(name)
            energy = (
                _load(config, sources.of(scenario), problems)[0] if scenario.overrides else shared
            )
            if energy:
                check_scenario(energy, scenario, is_reference=name == REFERENCE)
                check_follows(energy, scenario, sources.scenario(REFERENCE))


def _check_own_models(config: Config, linked: linking.Inputs | None, problems: _Problems) -> None:
    for name, model in config.models.items():
        with problems.collecting():
            own_models.check(name, model, linked)
        problems.extend(
            f"models.{name}.paths.{symbol}: link.{side}_command gives no {feed.path}."
            for symbol, feed in model.paths.items()
            if (side := SOURCES[feed.path].side) in config.link.commands and feed.path != "gdp"
        )


def _load(
    config: Config, sources: Sources, problems: _Problems
) -> tuple[bottom_up.Inputs | None, linking.Inputs | None]:
    """Read the tables that a scenario may override. Return the energy model's and the link's."""
    energy = economy = linked = None
    with problems.collecting():
        energy = bottom_up.load(sources.folders("energy"), **config.energy.model_dump())
    with problems.collecting():
        economy = cge.load(sources.folders("cge"))
    with problems.collecting():
        if energy and economy:
            linked = linking.load(sources.folders("link"), energy=energy, economy=economy)
    with problems.collecting():
        health_inputs = health.load(
            sources.folders("health"), risk_curves=config.health.risk_curves
        )
        problems.extend(_health_faults(health_inputs, energy) if energy else ())
    return energy, linked


def _check_others(config: Config, problems: _Problems) -> None:
    sources = config.sources
    used = {*config.run.macro, *(override.module for override in config.overrides.values())}
    with problems.collecting():
        if "dsge" in used:
            dsge.load(sources.folders("dsge"))
    with problems.collecting():
        if "sfc" in used:
            _check_years(sfc.load(sources.folders("sfc")), **config.sfc.model_dump())
    with problems.collecting():
        load_context(sources.folders("report"), config.report.compare)


def _check_years(models: sfc.Inputs, horizon: int, matrix_year: int | None) -> None:
    check_horizon(models, horizon, "sfc.horizon")
    if matrix_year is not None and not models.opening_year < matrix_year <= horizon:
        raise InputError(
            f"sfc.matrix_year must be a year from {models.opening_year + 1} to sfc.horizon, "
            f"{horizon}, not {matrix_year}."
        )


def _health_faults(inputs: health.Inputs, energy: bottom_up.Inputs) -> Iterator[str]:
    for pollutant in (name for name in inputs.pollutants if name not in energy.emissions):
        message = unknown("emission", pollutant, energy.emissions)
        yield f"health/intake_fractions.csv: the energy model has no such pollutant: {message}"
    yield from (missing_kind(name) for name in energy.sector_labels if name not in inputs.sectors)
    for sector in (name for name in inputs.sectors if name not in energy.sector_labels):
        message = unknown("sector", sector, energy.sector_labels)
        yield f"health/sectors.csv: the energy model has no such sector: {message}"
    if inputs.base_year not in energy.timeline.periods:
        yield f"health/parameters.csv: the base year, {inputs.base_year}, is not in periods.csv."
