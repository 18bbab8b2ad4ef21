"""One member: every scenario linked in one process, and then its health valued."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from typing import Any

import xarray as xr

from ... import health
from ...bottom_up.conflicts import InfeasibleError
from ...bottom_up.program import Program
from ...data.errors import SolveError
from ...linking.driver import converge
from ...linking.inputs import Inputs
from ...linking.pathway import Pathway
from ...linking.scenario import LINKED_MODULES, Scenario
from ...linking.steps import Link, resolved_cap
from ...linking.to_health import health_path
from ..layout import REFERENCE
from ..loading import load_linked
from ..scenario_lines import with_scenario_lines
from .case import Case
from .check import check_scenarios
from .records import CONVERGED, Record
from .series import result

_FEWEST_DRAWS = 100
"""They serve the health intervals, which a sweep does not report."""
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


def link_all(case: Case, central: Linked | None, *, freeze_caps: bool) -> Linked:
    """Raises InputError or SolveError."""
    if central and central.basis == _basis(case):
        return central
    inputs = _inputs(case)
    programs = _programs(case, inputs, central.programs if central else {})
    settings = case.config.link
    pathways: dict[str, Pathway] = {}
    for name, scenario in case.scenarios.items():
        if central and freeze_caps:
            scenario = _frozen(scenario, inputs[name].periods, central.pathways[REFERENCE])
        link = Link(
            inputs[name], scenario, pathways.get(REFERENCE), settings.method, settings.start
        )
        guess = central.pathways[name] if central and settings.start != "cold" else None
        with _naming(name), with_scenario_lines(case.sources, name):
            pathways[name] = _converged(case, link, programs[_compiled(case, name)], guess)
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


def _converged(case: Case, link: Link, program: Program, guess: Pathway | None) -> Pathway:
    """A guess may save rounds, but is never the cause of a failure."""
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
    inputs = health.load(folders, settings.risk_curves)
    path, yardstick = (health_path(one, inputs.pollutants) for one in (pathway, reference))
    chosen = settings.model_dump(exclude={"risk_curves"}) | {"draws": _FEWEST_DRAWS}
    valued = health.solve(inputs, path, yardstick, **chosen)
    return valued.assign_coords(sector_label=path["sector_label"])


def _changes(case: Case, name: str, *modules: str) -> str:
    sources = case.sources.of(case.scenarios[name]).within(*modules)
    return json.dumps(list(sources.to_json()["overrides"].values()))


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
        raise SolveError(str(error) if is_named else f"{scenario}: {error}") from None
