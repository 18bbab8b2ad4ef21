"""The model files and their tables, read and checked against each other."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ...data.errors import InputError, unknown
from ...data.reader import Reader, Row
from ...data.reader.files import SHIPPED, Folders, search_path
from ...data.series import group_rows
from .. import dynare
from ..dynare.language.modfile import Assignment
from . import tables

MODEL_FILES = Path(__file__).parent / "models"
_CASE_NAME = re.compile(r"[a-z][a-z0-9_]{0,29}")
_LONGEST_PHASE_IN = 100


class Variant(NamedTuple):
    """A model file under some macro variables, with the names that other code reads or sets."""

    model: str
    defines: Mapping[str, int]
    endogenous: str
    exogenous: str = ""
    parameters: str = ""


VARIANTS = {
    "dual": Variant("dual", {}, "Y C K E U", "mu Z N", "beta sigma tau mu_target"),
    "bank": Variant(
        "bank",
        {},
        "Y Yb C U e s N X chib chig",
        "taue taub taug",
        "beta theta1 theta2 d0 d1 d2 carbon_tax",
    ),
    "bank_without_banks": Variant("bank", {"banks": 0}, "U Yb e", "taue"),
    "bank_capped": Variant("bank", {"capped": 1}, "taue", "e_cap taub taug"),
    "growth": Variant("growth", {}, "K"),
    "heutel": Variant("heutel", {}, "y k x e mu lamx", "", "theta1 theta2"),
    "heutel_policy_off": Variant("heutel", {"policy": 0}, "k x"),
    "dice": Variant("dice", {}, "A m q mu", "avoided", "A0 m0"),
    "dice_policy_off": Variant("dice", {"policy": 0}, "A y c m q", "avoided", "beta A0 m0"),
}


@dataclass(frozen=True)
class Inputs:
    """The DSGE models with their tables' values."""

    models: Mapping[str, dynare.Model]
    """Each model by its name, and each variant by a name such as `dice_policy_off`."""
    settings: Mapping[str, Mapping[str, float]]
    """By model, the figures of its table that are not parameters of its file."""
    dual_paths: Mapping[str, Mapping[int, float]]
    """By case and year, the intensity cap between the start and the target."""
    bank_policies: Mapping[str, Mapping[str, float]]
    """By case, the macroprudential instruments."""

    def variants(self, model: str) -> list[str]:
        """Return the names in `models` that come from one model's file."""
        return [name for name, variant in VARIANTS.items() if variant.model == model]


def load(folders: Folders = SHIPPED / "dsge") -> Inputs:
    """Read the tables, and any model file beside them. Raise InputError with every problem."""
    reader, problems = Reader(folders), list(_stray_files(folders))
    files: dict[str, dict[str, dynare.Model]] = {}
    for model in tables.MODELS:
        try:
            files[model] = _read_variants(folders, model)
        except InputError as error:
            problems += error.problems
    rows = {model: _read_parameters(reader, model, files.get(model)) for model in tables.MODELS}
    paths, policies = reader.read(tables.DUAL_PATHS), reader.read(tables.BANK_POLICIES)
    _check_order(reader, rows["dual"], "start_year", "target_year", _LONGEST_PHASE_IN)
    _check_order(reader, rows["heutel"], "lowest_theta2", "highest_theta2")
    _check_cases(reader, rows["dual"], paths, policies)
    reader.reject_unread_files()
    try:
        reader.finish()
    except InputError as error:
        problems += error.problems
    if problems:
        raise InputError(problems)
    return Inputs(
        models={
            name: _calibrated(variant, rows[model])
            for model, variants in files.items()
            for name, variant in variants.items()
        },
        settings={
            model: {name: rows[model][name]["value"] for name in names}
            for model, names in tables.SETTINGS.items()
        },
        dual_paths={
            case: {row["year"]: row["value"] for row in own}
            for case, own in group_rows(paths, lambda row: row["case"]).items()
        },
        bank_policies={
            case: {row["instrument"]: row["value"] for row in own}
            for case, own in group_rows(policies, lambda row: row["case"]).items()
        },
    )


def _read_parameters(
    reader: Reader, model: str, variants: Mapping[str, dynare.Model] | None
) -> dict[str, Row]:
    """Read a model's table. If the model's file could not be read, any name passes."""
    table, settings = tables.PARAMETERS[model], tables.SETTINGS[model]
    files = list(variants.values()) if variants else []
    declared = {name for file in files for name in file.parameter_names}
    unassigned = {name for f in files for name in f.parameter_names if name not in _assigned(f)}
    ranges = tables.RANGES[model] | settings
    rows = reader.read(
        table,
        {"parameter": declared | set(settings) if variants else None},
        lambda row: ranges.get(row["parameter"], tables.ANY),
    )
    reader.require_rows(table, "parameter", unassigned | set(settings))
    for row in rows:
        if settings.get(row["parameter"]) == tables.CALENDAR_YEAR and row["value"] % 1:
            reader.reject(row, "value", "is not a whole year.")
    return {row["parameter"]: row for row in rows}


def _assigned(file: dynare.Model) -> dict[str, str]:
    """Return the parameters to which the file itself gives a value, each with its place."""
    content = file.structure.file
    lines = (*content.statements, *content.steady_state_model)
    return {line.name: line.place for line in lines if isinstance(line, Assignment)}


def _calibrated(file: dynare.Model, rows: Mapping[str, Row]) -> dynare.Model:
    """Return the model with the table's values, and refuse a value that the file contradicts."""
    assigned = _assigned(file)
    own = {name: row for name, row in rows.items() if name in file.parameter_names}
    supplied = {name: row["value"] for name, row in own.items() if name not in assigned}
    model = dynare.Model(file.structure, supplied, supplied)
    values = model.parameters
    if problems := [
        f'{row.place}: "{name}" is {row["value"]:.15g} here, but {assigned[name]} gives it '
        "another value. Remove one of them."
        for name, row in own.items()
        if not math.isclose(row["value"], values.get(name, math.nan), rel_tol=1e-12)
    ]:
        raise InputError(problems)
    return model


def _check_order(
    reader: Reader, rows: Mapping[str, Row], low: str, high: str, widest: float = math.inf
) -> None:
    """Reject the row `high` unless it is above the row `low`, by no more than `widest`."""
    if low in rows and high in rows:
        distance = rows[high]["value"] - rows[low]["value"]
        if distance <= 0:
            reader.reject(rows[high], "value", f"must be above {low}.")
        elif distance > widest:
            reader.reject(rows[high], "value", f"must be within {widest:g} of {low}.")


def _check_cases(
    reader: Reader, dual: Mapping[str, Row], paths: tuple[Row, ...], policies: tuple[Row, ...]
) -> None:
    for row in (*paths, *policies):
        case = row["case"]
        if not _CASE_NAME.fullmatch(case):
            rule = 'up to 30 small letters, digits and "_", the first a letter'
            reader.reject(row, "case", f'"{case}" names a file for Dynare, so it needs {rule}.')
        elif case in (tables.NO_POLICY, tables.CARBON_TAX, tables.COMBINED_WITH_TAX):
            reader.reject(row, "case", f'"{case}" is a name of the cases that the runs add.')
    reader.require_rows(tables.BANK_POLICIES, "case", [tables.COMBINED])
    if "start_year" in dual and "target_year" in dual:
        first, last = dual["start_year"]["value"], dual["target_year"]["value"]
        for row in (row for row in paths if not first < row["year"] < last):
            span = f"after {first:g} and before {last:g}, the start and target years in dual.csv"
            reader.reject(row, "year", f"must be {span}.")


def _read_variants(folders: Folders, model: str) -> dict[str, dynare.Model]:
    """Load a model's variants from the first folder that has its file, or the shipped file."""
    candidates = (folder / f"{model}.mod" for folder in (*search_path(folders), MODEL_FILES))
    path = next(path for path in candidates if path.exists())
    variants = {name: variant for name, variant in VARIANTS.items() if variant.model == model}
    models = {name: dynare.load(path, defines=each.defines) for name, each in variants.items()}
    if problems := [
        fault for name in models for fault in _missing_names(models[name], variants[name])
    ]:
        raise InputError(problems)
    return models


def _missing_names(model: dynare.Model, variant: Variant) -> Iterator[str]:
    switches = "".join(f" with {name} = {value}" for name, value in variant.defines.items())
    for kind, needed, declared in (
        ("variable", variant.endogenous, model.endogenous),
        ("exogenous variable", variant.exogenous, model.exogenous),
        ("parameter", variant.parameters, model.parameter_names),
    ):
        for name in (name for name in needed.split() if name not in declared):
            yield f'{variant.model}.mod{switches}: has no {kind} "{name}", which the runs need.'


def _stray_files(folders: Folders) -> Iterator[str]:
    """Name each unknown model file, since a misspelt name would leave the shipped file in use."""
    known = {f"{variant.model}.mod" for variant in VARIANTS.values()}
    for folder in search_path(folders):
        for path in sorted(folder.glob("[!.~]*")):
            if ".mod" in map(str.lower, path.suffixes) and path.name not in known:
                message = unknown("model file", path.name, known)
                yield f"{folder.name}/{path.name}: {message} An included file goes in a subfolder."
