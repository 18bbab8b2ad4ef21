"""Tries each input alone at its ends, and solves nothing."""

import json
import pickle
from collections.abc import Callable, Mapping
from typing import Any

from ... import bottom_up, health, linking
from ...data.errors import InputError
from ...linking.check import check_follows, check_scenario
from ..layout import REFERENCE
from ..loading import load_economy
from ..sources import Sources
from .case import Case
from .definition import Input, as_text

_INSIDE = 0.381966
"""A share of a range whose value is no round number, to find a setting that takes only those."""


def check_scenarios(case: Case, name: str, energy: bottom_up.Inputs) -> None:
    """One scenario against its tables and the reference."""
    check_scenario(energy, case.scenarios[name], is_reference=name == REFERENCE)
    check_follows(energy, case.scenarios[name], case.scenarios[REFERENCE])


def check_inputs(base: Case, inputs: Mapping[str, Input]) -> None:
    """Raise InputError with the first fault of each input."""
    tables, problems = _Tables(), list[str]()
    for name, one in inputs.items():
        try:
            seen = {tables.seen(base.varied(inputs, {name: end}), name, end) for end in _ends(one)}
            if not one.levels.one_of:
                base.varied(inputs, {name: one.levels.at(_INSIDE)})
        except InputError as error:
            problems += error.problems
        else:
            if len(seen) == 1:
                problems.append(
                    f"inputs.{name}: the models get the same figures whatever it is. Its rows may "
                    "be zero, unused, or given a value by a scenario's override."
                )
    if problems:
        raise InputError(problems)


def _ends(one: Input) -> tuple[Any, ...]:
    """Of a setting's list every value, as not all between two valid ones need be valid."""
    return one.levels.ends if one.table else one.levels.given


class _Tables:
    """Reads a module's tables once for each set of changes to them."""

    def __init__(self) -> None:
        self._read: dict[str, tuple[Any, int]] = {}

    def seen(self, case: Case, name: str, value: Any) -> tuple[object, ...]:
        """Equal for two cases if the models would be given the same. Raises InputError."""
        try:
            tables = [self._of_scenario(case, scenario) for scenario in case.scenarios]
        except InputError as error:
            raise InputError(_placed(problem, name, value) for problem in error.problems) from None
        policies = [one.model_dump_json(exclude={"overrides"}) for one in case.scenarios.values()]
        return case.config.model_dump_json(), *policies, *tables

    def _of_scenario(self, case: Case, name: str) -> tuple[int, ...]:
        config, sources = case.config, case.sources.of(case.scenarios[name])
        options, curves = config.energy.model_dump(), config.health.risk_curves
        energy, of_energy = self._once(
            sources, "energy", options, lambda: bottom_up.load(sources.folders("energy"), **options)
        )
        economy, of_economy = self._once(sources, "cge", None, lambda: load_economy(sources, {}))
        _, of_link = self._once(
            sources,
            "link",
            [of_energy, of_economy],
            lambda: linking.load(sources.folders("link"), energy=energy, economy=economy),
        )
        _, of_health = self._once(
            sources,
            "health",
            str(curves),
            lambda: health.load(sources.folders("health"), risk_curves=curves),
        )
        check_scenarios(case, name, energy)
        return of_link, of_health

    def _once(
        self, sources: Sources, module: str, options: object, load: Callable[[], Any]
    ) -> tuple[Any, int]:
        """What `load` gives, and a checksum of it."""
        key = json.dumps([module, options, sources.within(module).overrides_as_json()])
        if key not in self._read:
            loaded = load()
            self._read[key] = loaded, hash(pickle.dumps(loaded))
        return self._read[key]


def _placed(problem: str, name: str, value: Any) -> str:
    if problem.startswith(f"inputs.{name}:"):
        return problem
    return f"inputs.{name} at {as_text(value)}: {problem}"
