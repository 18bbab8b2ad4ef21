"""The configuration: its keys, their defaults, and how files and settings combine."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator, model_validator

from ..data.errors import InputError, unknown
from ..data.settings import Count, Number, Override, Section, Year
from ..health.inputs import RISK_CURVES
from ..health.settings import Settings as HealthSettings
from ..linking.own_models.settings import OwnModel
from ..linking.settings import DEFAULT_MAX_ROUNDS, DEFAULT_TOLERANCE, Method, Start
from ..top_down.cge.closure import CHOICES
from .anchoring import anchored_to
from .layout import MACRO, PUBLISHED, REFERENCE
from .own_command import Command, anchored
from .sources import Sources
from .yaml_files import parse_yaml, read_yaml, validated

SCENARIO_NAME = r"\w[\w+-]*"
"""A scenario's name is also that of its file and of its folder of results."""
BY_USERS_NAMES = ("overrides", "models")
"""The sections whose keys the user chooses."""


def _listed(value: Any) -> Any:
    return [name.strip() for name in value.split(",")] if isinstance(value, str) else value


def _check_folder_names(names: Sequence[str]) -> None:
    for name in (name for name in names if not re.fullmatch(SCENARIO_NAME, name)):
        raise ValueError(f'"{name}" is not a name of letters, digits, "_", "+" and "-".')
    if len({name.casefold() for name in names}) < len(names):
        raise ValueError("two names differ only in case, and would share a folder.")


class Run(Section):
    scenarios: Annotated[tuple[str, ...], BeforeValidator(_listed)] = (REFERENCE, "DDP")
    alone: bool = True
    macro: Annotated[tuple[Literal["dsge", "sfc"], ...], BeforeValidator(_listed)] = ("dsge", "sfc")
    data: Path | None = None
    out: Path = Path("results")

    @field_validator("scenarios")
    @classmethod
    def _reference_first(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        names = tuple(dict.fromkeys((REFERENCE, *names)))
        _check_folder_names(names)
        for name in (name for name in names if name.casefold() == MACRO):
            raise ValueError(f'"{name}" is the folder of the macro models\' results.')
        return names


class Energy(Section):
    history: bool = True
    foresight: Annotated[Count, Field(ge=1)] | None = None


class Economy(Section):
    """Each replaces the choice in closure.csv."""

    capital: str | None = None
    numeraire: str | None = None
    foreign: str | None = None
    government: str | None = None

    @field_validator("*")
    @classmethod
    def _is_a_choice(cls, choice: str | None, field: ValidationInfo) -> str | None:
        choices = CHOICES[str(field.field_name)]
        if choice is not None and choice not in choices:
            raise ValueError(unknown("choice", choice, choices))
        return choice


class Link(Section):
    tolerance: Annotated[Number, Field(gt=0, lt=1)] = DEFAULT_TOLERANCE
    max_rounds: Annotated[Count, Field(ge=1, le=1000)] = DEFAULT_MAX_ROUNDS
    method: Method = "anderson"
    start: Start = "reference"
    economy_command: Command | None = None
    energy_command: Command | None = None

    @property
    def commands(self) -> dict[str, tuple[str, ...]]:
        """By the side that each replaces."""
        given = {"economy": self.economy_command, "energy": self.energy_command}
        return {side: words for side, words in given.items() if words}


class Health(HealthSettings):
    risk_curves: Path | None = None

    @field_validator("risk_curves")
    @classmethod
    def _is_a_file(cls, path: Path | None) -> Path | None:
        if path is not None and not path.is_file():
            raise ValueError(f"{path}: no such file.")
        return path and path.resolve()

    @model_validator(mode="after")
    def _has_its_curves(self) -> Self:
        if self.response == RISK_CURVES and self.risk_curves is None:
            raise ValueError(f"the response {RISK_CURVES} needs a file in health.risk_curves.")
        return self


class Sfc(Section):
    horizon: Year = 2035
    matrix_year: Year | None = None


def _files(value: Any) -> Any:
    return [] if value is None else [value] if isinstance(value, str | Path) else value


class Report(Section):
    compare: Annotated[tuple[Path, ...], BeforeValidator(_files)] = ()

    @field_validator("compare")
    @classmethod
    def _are_files(cls, paths: tuple[Path, ...]) -> tuple[Path, ...]:
        for path in paths:
            if not path.is_file():
                raise ValueError(f"{path}: no such file.")
        return tuple(dict.fromkeys(path.resolve() for path in paths))


class Config(Section):
    """docs/running.md describes each key."""

    run: Run = Run()
    energy: Energy = Energy()
    economy: Economy = Economy()
    link: Link = Link()
    health: Health = Health()
    sfc: Sfc = Sfc()
    report: Report = Report()
    overrides: dict[str, Override] = {}
    models: dict[str, OwnModel] = {}

    @field_validator("models")
    @classmethod
    def _name_folders(cls, models: dict[str, OwnModel]) -> dict[str, OwnModel]:
        _check_folder_names(list(models))
        return models

    @property
    def sources(self) -> Sources:
        return Sources(self.run.data).with_overrides("configuration, overrides", self.overrides)


def merged(base: Mapping[Any, Any], override: Mapping[Any, Any]) -> dict[Any, Any]:
    """A value of `override` replaces one of `base`, and its siblings stay.

    Keys may be dotted, but for users' own names, such as that of an override of "PM2.5".
    """
    return _merged(base, override, is_dotted=True)


def _merged(
    base: Mapping[Any, Any], override: Mapping[Any, Any], is_dotted: bool
) -> dict[Any, Any]:
    result = dict(base)
    for key, value in override.items():
        head, *rest = str(key).split(".") if is_dotted else [str(key)]
        for part in reversed(rest):
            value = {part: value}
        if isinstance(value, Mapping):
            below = result.get(head)
            below = below if isinstance(below, Mapping) else {}
            value = _merged(below, value, is_dotted and head not in BY_USERS_NAMES)
        elif value is None and head in Config.model_fields:  # a heading with nothing under it
            continue
        result[head] = value
    return result


def nested(content: Mapping[Any, Any], place: str) -> dict[Any, Any]:
    """With dotted keys spelt out. Raises InputError for a key that is given in both ways."""
    counts = Counter(_keys(content))
    if twice := [key for key, count in counts.items() if count > 1]:
        raise InputError(f"{place}, {'.'.join(key)}: is given twice." for key in twice)
    return merged({}, content)


def _keys(content: Mapping[Any, Any], above: tuple[str, ...] = ()) -> Iterator[tuple[str, ...]]:
    for key, value in content.items():
        is_dotted = not set(above[:1]) & set(BY_USERS_NAMES)
        path = (*above, *(str(key).split(".") if is_dotted else [str(key)]))
        yield from _keys(value, path) if isinstance(value, Mapping) else [path]


def gather(file: Path | None, settings: Sequence[str] = ()) -> dict[Any, Any]:
    """A configuration file with KEY=VALUE settings laid over it, not yet validated."""
    content = anchored_to(file, nested(read_yaml(file), file.name)) if file else {}
    for setting in settings:
        key, equals, text = setting.partition("=")
        if not equals or not key.strip() or not text.strip():
            raise InputError(f'--set {setting}: expected KEY=VALUE, such as "link.tolerance=0.01".')
        content = merged(content, {key.strip(): parse_yaml(text, f"--set {key}")})
    return content


def configuration(content: Mapping[Any, Any]) -> Config:
    """Validated, with its folders and files made absolute. Raises InputError."""
    config = validated(Config, merged({}, content), "configuration")
    folders = {"out": config.run.out.resolve()}
    if "{" in str(folders["out"]):
        raise InputError(
            f"{folders['out']}: Snakemake cannot work in a folder whose path has braces."
        )
    for path in config.report.compare:
        if path.parent == folders["out"] and path.name in PUBLISHED:
            raise InputError(f"report.compare: this run would replace {path}. Compare with a copy.")
    if config.run.data is not None:
        folders["data"] = config.run.data.resolve()
    return _with_commands(config.model_copy(update={"run": config.run.model_copy(update=folders)}))


def _with_commands(config: Config) -> Config:
    """Without the runs that would need, or be taken for, the model that a command replaces."""
    if not (commands := config.link.commands):
        return config
    keys = {f"{side}_command": words for side, words in commands.items()}
    link = config.link.model_copy(update={k: anchored(w, f"link.{k}") for k, w in keys.items()})
    macro = tuple(name for name in config.run.macro if name == "dsge" and "economy" not in commands)
    run = config.run.model_copy(update={"alone": False, "macro": macro})
    return config.model_copy(update={"link": link, "run": run})


def output_folder(content: Mapping[Any, Any]) -> Path:
    """Where a run was meant to write, even if its configuration is not valid."""
    run = merged({}, content).get("run")
    out = run.get("out") if isinstance(run, dict) else None
    return Path(str(out)) if out else Run().out
