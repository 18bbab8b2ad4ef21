"""Validates everything that a run would read, and solves nothing."""

from collections.abc import Iterator
from contextlib import contextmanager

from .. import bottom_up, health, linking
from ..data.errors import InputError, unknown
from ..health.arguments import missing_kind
from ..linking.check import check_follows, check_scenario
from ..top_down import cge, dsge, sfc
from ..top_down.sfc.model import check_horizon
from .config import Config
from .context import load_context
from .layout import REFERENCE
from .sources import Sources


class _Problems(list[str]):
    @contextmanager
    def collecting(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.extend(error.problems)


def check(config: Config) -> None:
    """Raise InputError with the problems of all tables and scenarios together."""
    config.sources.check_overlay()
    problems = _Problems()
    _check_linked(config, problems)
    _check_others(config, problems)
    if problems:
        raise InputError(problems)


def _check_linked(config: Config, problems: _Problems) -> None:
    sources = config.sources
    shared = _load(config, sources, problems)
    for name in config.run.scenarios:
        with problems.collecting():
            scenario = sources.scenario(name)
            energy = _load(config, sources.of(scenario), problems) if scenario.overrides else shared
            if energy:
                check_scenario(energy, scenario, is_reference=name == REFERENCE)
                check_follows(energy, scenario, sources.scenario(REFERENCE))


def _load(config: Config, sources: Sources, problems: _Problems) -> bottom_up.Inputs | None:
    """Reads the tables that a scenario may override, and gives the energy model's if sound."""
    energy = economy = None
    with problems.collecting():
        energy = bottom_up.load(sources.folders("energy"), **config.energy.model_dump())
    with problems.collecting():
        economy = cge.load(sources.folders("cge"))
    with problems.collecting():
        if energy and economy:
            linking.load(sources.folders("link"), energy=energy, economy=economy)
    with problems.collecting():
        health_inputs = health.load(sources.folders("health"), config.health.risk_curves)
        problems.extend(_health_faults(health_inputs, energy) if energy else ())
    return energy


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
