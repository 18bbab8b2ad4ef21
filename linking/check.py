"""Checks a scenario against the tables, before anything is solved."""

import math
from collections.abc import Iterator

from .. import bottom_up
from ..bottom_up.policy import path_values
from ..bottom_up.resolving import policy_limits
from ..data.errors import InputError
from .inputs import Inputs
from .scenario import CO2, LINKED_MODULES, Scenario


def check_scenario(energy: bottom_up.Inputs, scenario: Scenario, *, is_reference: bool) -> None:
    """Raise InputError with every fault of the scenario."""
    problems = list(_faults(scenario, energy.timeline.periods, is_reference))
    try:
        policy_limits(energy, scenario.energy_policy())
    except InputError as error:
        problems += error.problems
    if problems:
        raise InputError(f"scenario {scenario.name}, {problem}" for problem in problems)


def check_overrides(inputs: Inputs, scenario: Scenario) -> None:
    """A scenario's overrides act when tables are read, which is before it is linked."""
    for name, override in scenario.overrides.items():
        if override.module in LINKED_MODULES and override not in inputs.overrides:
            raise InputError(
                f"scenario {scenario.name}, overrides.{name}: these inputs were read without it. "
                "Link on ddplink.workflow.load_inputs(overrides=scenario.overrides)."
            )


def _faults(scenario: Scenario, periods: tuple[int, ...], is_reference: bool) -> Iterator[str]:
    follows = scenario.same_as_reference_until
    if is_reference and follows:
        yield "same_as_reference_until: the reference cannot follow itself."
    if is_reference and scenario.co2_cap.below_reference:
        yield "co2_cap.below_reference: the reference cannot lie below itself. Give tonnes."
    if follows and follows not in periods:
        yield f"same_as_reference_until: {follows} is not one of the periods {periods}."
    caps = scenario.pollutant_caps
    if CO2 in caps:
        yield f"pollutant_caps: {CO2} is capped by co2_cap."
    if scenario.covered_sectors == ():
        yield "covered_sectors: names no sector. Leave it out to cover them all."
    for key, path, fixed_until in (
        ("co2_cap.below_reference", scenario.co2_cap.below_reference, follows or periods[0]),
        ("co2_cap.tonnes", scenario.co2_cap.tonnes, periods[0]),
        ("carbon_tax", scenario.carbon_tax, periods[0]),
        *((f"pollutant_caps.{name}", path, periods[0]) for name, path in caps.items()),
    ):
        if path and not fixed_until < min(path) <= periods[-1]:
            yield (
                f"{key}: starts in {min(path)}, but policy can act only from {fixed_until + 1} "
                f"to {periods[-1]}."
            )


def check_follows(energy: bottom_up.Inputs, scenario: Scenario, reference: Scenario) -> None:
    """While a scenario is the same as the reference, it can have no other tax or cap."""
    until = scenario.same_as_reference_until or 0
    years = range(energy.timeline.base_year, until + 1)
    problems = []
    for key, paths in (
        ("co2_cap.tonnes", (scenario.co2_cap.tonnes, reference.co2_cap.tonnes)),
        ("carbon_tax", (scenario.carbon_tax, reference.carbon_tax)),
    ):
        own, followed = (path_values(path, years) for path in paths)
        if differing := [
            year for year in own if not math.isclose(own[year], followed.get(year, 0))
        ]:
            problems.append(
                f"scenario {scenario.name}, {key}: differs from the reference's in "
                f"{differing[0]}, but same_as_reference_until is {until}."
            )
    priced = {
        *path_values(reference.carbon_tax, years),
        *path_values(reference.co2_cap.tonnes, years),
    }
    if until and (priced or reference.co2_cap.cumulative):
        problems += [
            f"scenario {scenario.name}, {key}: differs from the reference's, which prices carbon "
            f"before same_as_reference_until, {until}."
            for key in ("carbon_revenue", "covers_process_co2", "covered_sectors")
            if getattr(scenario, key) != getattr(reference, key)
        ]
    if problems:
        raise InputError(problems)
