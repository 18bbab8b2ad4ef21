"""Inputs that a member would ignore. A flat result would pass for a finding."""

from collections.abc import Iterator, Mapping
from itertools import permutations
from typing import Any

from ...data.errors import unknown
from ...data.settings import Override
from ...health.inputs import BY_SOURCE, GEMM, LOG_LINEAR, RISK_CURVES, TM5_FASST, UNIFORM
from ...linking.scenario import LINKED_MODULES
from ..config import Config
from ..yaml_files import validated
from .case import Case
from .definition import Input

_SECTIONS_USED = ("energy", "economy", "link", "health")
_OF_INTERVALS = ("health.draws", "health.seed", "health/uncertainty")
_OF_ENERGY_NESTS = {"capital_energy", "energy", "fossil", "oil_gas"}
_OF_ONE_SIDE = {"economy": ("economy.", "cge/"), "energy": ("energy.", "energy/")}
_HANDED_TO_COMMANDS = ("cge/paths", "energy/demands")
_OF_ONE_METHOD = {
    "health/intake_fractions": ("exposure", UNIFORM),
    "health/intake_fractions_by_source": ("exposure", BY_SOURCE),
    "health/sectors": ("exposure", BY_SOURCE),
    "health/tm5_fasst": ("exposure", TM5_FASST),
    "health/response": ("response", LOG_LINEAR),
    "health/gemm": ("response", GEMM),
    "health.risk_curves": ("response", RISK_CURVES),
}


def ignored(base: Case, inputs: Mapping[str, Input]) -> Iterator[str]:
    """Raises InputError for an input that is no override."""
    rows = {
        name: validated(Override, one.override(one.levels.given[0]), f"inputs.{name}")
        for name, one in inputs.items()
        if one.table
    }
    for name, one in inputs.items():
        if one.scenario:
            reason = _of_scenario(base, one)
        else:
            target = rows[name].table if one.table else one.setting
            reason = _of_rows(rows[name]) if one.table else _of_setting(one.setting)
            reason = reason or _of_replaced(base.config, target)
            reason = reason or _of_health(base, inputs, target, rows.get(name))
        if reason:
            yield f"inputs.{name}: {reason}"
    names = list(inputs)
    for name, other in permutations(names, 2):
        is_later = names.index(other) > names.index(name)
        if name in rows and other in rows:
            if is_later and _replaces(rows[other], rows[name]):
                yield f'inputs.{name}: "{other}" gives all its rows a value afterwards.'
        elif _is_within(inputs[name], inputs[other]) and (
            is_later or not _is_within(inputs[other], inputs[name])
        ):
            yield f'inputs.{name}: "{other}" sets it too.'


def _of_scenario(base: Case, one: Input) -> str | None:
    if one.setting.partition(".")[0] in ("name", "description", "extends"):
        return f"{one.setting} cannot vary. To compare scenarios, list them in run.scenarios."
    if base.heirs(one):
        return None
    files = [path for name in base.scenarios for path in base.sources.scenario_files(name)]
    if one.scenario in (path.stem for path in files):
        return f"every scenario that extends {one.scenario} has its own {one.setting}."
    return f"{unknown('scenario', one.scenario, base.scenarios)} It must be in run.scenarios."


def _of_setting(setting: str) -> str | None:
    section, _, key = setting.partition(".")
    if section == "overrides":
        return "to vary an override, write it as an input with a table."
    if section in Config.model_fields and section not in _SECTIONS_USED:
        return f"a member only links the scenarios and values their health, whatever {setting} is."
    if section not in Config.model_fields or not key:
        fields = Config().model_dump(include=set(_SECTIONS_USED))
        known = [f"{name}.{key}" for name, keys in fields.items() for key in keys]
        return f"{unknown('setting', setting, known)} For a scenario's key, name the scenario."
    return None


def _of_rows(rows: Override) -> str | None:
    if rows.module not in (*LINKED_MODULES, "health"):
        return f"a member reads no table of {rows.module}."
    if rows.table == "cge/elasticities" and _names_only(rows, _OF_ENERGY_NESTS):
        return (
            "the linked economy takes its fuel use from the energy model, so the elasticities of "
            "its energy nests do not act. Those that do are output, value_added, armington and "
            "transformation."
        )
    return None


def _of_replaced(config: Config, target: str) -> str | None:
    if target.endswith("_command"):
        return f"all members share {target}. Run a sweep for each."
    for side in config.link.commands:
        if target.startswith(_OF_ONE_SIDE[side]) and target not in _HANDED_TO_COMMANDS:
            return f"link.{side}_command replaces the model that uses {target}."
    return None


def _of_health(
    base: Case, inputs: Mapping[str, Input], target: str, rows: Override | None
) -> str | None:
    def values_of(key: str) -> tuple[Any, ...]:
        varied = (one.levels.given for one in inputs.values() if one.setting == f"health.{key}")
        return next(varied, (getattr(base.config.health, key),))

    if not target.startswith("health"):
        return None
    if len(base.scenarios) == 1:
        return "health is valued against the reference, and run.scenarios has no other scenario."
    if target in _OF_INTERVALS:
        return f"{target} sets only the health intervals, which a sweep does not report."
    if target in _OF_ONE_METHOD:
        key, method = _OF_ONE_METHOD[target]
        if method not in values_of(key):
            return f"{target} acts only where health.{key} is {method}."
    if rows and _names_only(rows, {"vsl"}) and None not in values_of("vsl"):
        return "the setting health.vsl replaces this figure."
    return None


def _names_only(rows: Override, parameters: set[str]) -> bool:
    return "parameter" in rows.where and set(rows.where["parameter"]) <= parameters


def _replaces(later: Override, rows: Override) -> bool:
    return (
        later.value is not None
        and later.table == rows.table
        and all(
            column in rows.where and set(rows.where[column]) <= set(cells)
            for column, cells in later.where.items()
        )
    )


def _is_within(one: Input, other: Input) -> bool:
    if one.table or other.table or one.scenario != other.scenario:
        return False
    return f"{one.setting}.".startswith(f"{other.setting}.")
