"""One member: every scenario linked in one process, and then its health valued."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import xarray as xr

from ... import health
from ...bottom_up.conflicts import InfeasibleError
from ...bottom_up.program import Program
from ...data.errors import SolveError
from ...health.model import central_gains
from ...linking.driver import converge
from ...linking.energy_side import resolved_cap
from ...linking.inputs import Inputs
from ...linking.pathway import Pathway
from ...linking.scenario import LINKED_MODULES, Scenario
from ...linking.steps import Link
from ...linking.swapped import SwappedLink
from ...linking.to_health import health_path
from ..layout import REFERENCE
from ..loading import load_linked
from ..scenario_lines import with_scenario_lines
from .case import Case
from .check import check_scenarios
from .records import CONVERGED, Record
from .series import result

_NOT_COMPILED: dict[str, Any] = {
    "overrides": True,
    "carbon_revenue": True,
    "carbon_tax": True,
    "co2_cap": {"below_reference", "tonnes"},
}


@dataclass(frozen=True)
class Linked:
    """A member's scenarios, from which another member can start."""

    basis: str
    """All that the pathways rest on, beside the files."""
    programs: Mapping[str, Program]
    """By all that is compiled into each."""
    pathways: Mapping[str, Pathway]


def link_all(case: Case, central: Linked | None, folder: Path, *, freeze_caps: bool) -> Linked:
    """A user's own command works in `folder`. Raises InputError or SolveError."""
    if central and central.basis == _basis(case):
        return central
    inputs = _inputs(case)
    settings, known = case.config.link, central.programs if central else {}
    programs = {} if settings.energy_command else _programs(case, inputs, known)
    pathways: dict[str, Pathway] = {}
    for name, scenario in case.scenarios.items():
        if central and freeze_caps:
            scenario = _frozen(scenario, inputs[name].periods, central.pathways[REFERENCE])
        link = _link(case, inputs[name], scenario, pathways.get(REFERENCE), folder / name)
        guess = central.pathways[name] if central and settings.start != "cold" else None
        with _naming(name), with_scenario_lines(case.sources, name):
            pathways[name] = _converged(case, link, programs.get(_compiled(case, name)), guess)
    return Linked(_basis(case), programs, pathways)


def assess(case: Case, linked: Linked) -> Record:
    reference = linked.pathways[REFERENCE]
    results = {
        name: result(
            pathway,
            reference,
            None if name == REFERENCE else _health(case, name, pathway, reference),
            case.scenarios[name].covered_co2(reference.energy).sum("technology"),
        )
        for name, pathway in linked.pathways.items()
    }
    periods = reference.energy["year"].values.tolist()
    return Record(status=CONVERGED, periods=periods, results=results)


def _link(
    case: Case, inputs: Inputs, scenario: Scenario, reference: Pathway | None, folder: Path
) -> Link:
    options = case.config.link.model_dump(exclude={"tolerance", "max_rounds"}, exclude_none=True)
    if case.config.link.commands:
        return SwappedLink(inputs, scenario, reference, **options, folder=folder)
    return Link(inputs, scenario, reference, **options)


def _converged(case: Case, link: Link, program: Any, guess: Pathway | None) -> Pathway:
    """A guess may save rounds, but is never the cause of a failure.

    There is no `program` beside the user's own energy model.
    """
    limits = case.config.link.tolerance, case.config.link.max_rounds
    if guess is not None:
        with suppress(SolveError):
            return converge(replace(link, guess=guess), program, *limits)
    return converge(link, program, *limits)


def _frozen(scenario: Scenario, periods: list[int], reference: Pathway) -> Scenario:
    """With its cuts taken from another reference than its own."""
    if not scenario.co2_cap.below_reference:
        return scenario
    tonnes = resolved_cap(scenario, periods, reference.energy)
    cap = scenario.co2_cap.model_copy(update={"below_reference": {}, "tonnes": tonnes})
    return scenario.model_copy(update={"co2_cap": cap})


def _inputs(case: Case) -> dict[str, Inputs]:
    """By scenario. Those with the same overrides share them."""
    options = case.config.energy.model_dump(), case.config.economy.model_dump(exclude_none=True)
    read: dict[str, Inputs] = {}
    inputs = {}
    for name, scenario in case.scenarios.items():
        if (changes := _changes(case, name, *LINKED_MODULES)) not in read:
            read[changes] = load_linked(case.sources.of(scenario), *options)
        inputs[name] = read[changes]
        check_scenarios(case, name, inputs[name].energy)
    return inputs


def _programs(
    case: Case, inputs: Mapping[str, Inputs], known: Mapping[str, Program]
) -> dict[str, Program]:
    programs = dict(known)
    missing: dict[str, dict[str, str]] = {}  # by the energy tables, then by what is compiled
    for name in case.scenarios:
        if (compiled := _compiled(case, name)) not in programs:
            missing.setdefault(_changes(case, name, "energy"), {})[compiled] = name
    for names in missing.values():
        from ...bottom_up.build import build_each  # Pyomo is slow to import

        policies = [case.scenarios[name].energy_policy() for name in names.values()]
        energy = inputs[next(iter(names.values()))].energy
        programs |= zip(names, build_each(energy, policies), strict=True)
    return programs


def _health(case: Case, name: str, pathway: Pathway, reference: Pathway) -> xr.Dataset:
    settings = case.config.health
    folders = case.sources.of(case.scenarios[name]).folders("health")
    inputs = health.load(folders, risk_curves=settings.risk_curves)
    path, yardstick = (health_path(one, inputs.pollutants) for one in (pathway, reference))
    return central_gains(inputs, path, yardstick, **settings.model_dump(exclude={"risk_curves"}))


def _changes(case: Case, name: str, *modules: str) -> str:
    sources = case.sources.of(case.scenarios[name]).within(*modules)
    return json.dumps(list(sources.overrides_as_json().values()))


def _compiled(case: Case, name: str) -> str:
    policy = case.scenarios[name].model_dump_json(exclude=_NOT_COMPILED)
    return case.config.energy.model_dump_json() + _changes(case, name, "energy") + policy


def _basis(case: Case) -> str:
    settings = case.config.model_dump_json(include={"energy", "economy", "link"})
    return settings + "".join(
        scenario.model_dump_json(exclude={"overrides"}) + _changes(case, name, *LINKED_MODULES)
        for name, scenario in case.scenarios.items()
    )


@contextmanager
def _naming(scenario: str) -> Iterator[None]:
    try:
        yield
    except InfeasibleError as error:
        heading = error.heading.removeprefix(f"{scenario}: ")
        raise InfeasibleError(f"{scenario}: {heading}", error.conflicts) from None
    except SolveError as error:
        is_named = str(error).startswith(f"{scenario} ")
        raise type(error)(str(error) if is_named else f"{scenario}: {error}") from None
