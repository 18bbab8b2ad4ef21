"""The value of each parameter's absent rows."""

from pathlib import Path
from typing import NamedTuple

from ...data.errors import unknown
from ...data.folders import table_files
from .schema import PARAMETERS, UNSUPPORTED
from .sheets import Problems, label, read_columns

FILE_NAME = "defaults.csv"


class Default(NamedTuple):
    value: float
    place: str


def defaults_file(folder: Path) -> Path:
    """The file beside a folder, in any form of a table, or where it would be."""
    parent = (folder.resolve() if folder.name in ("", "..") else folder).parent
    found = (path for path in table_files(parent) if f"{path.stem.lower()}.csv" == FILE_NAME)
    return next(found, parent / FILE_NAME)


def read_defaults(folder: Path, problems: Problems) -> dict[str, Default]:
    """Those of the file beside the folder, and otoole's for whatever that leaves out."""
    defaults = {
        name: Default(definition.default, f"otoole's default for {name}")
        for name, definition in PARAMETERS.items()
    }
    path = defaults_file(folder)
    if path.is_file():
        return defaults | _given(path, problems)
    _refuse_other_defaults(path.with_name("config.yaml"), problems)
    return defaults


def _given(path: Path, problems: Problems) -> dict[str, Default]:
    sheet, file = read_columns(path, ("PARAMETER", "DEFAULT"), problems), label(path)
    given: dict[str, Default] = {}
    first: dict[str, int] = {}
    notation = sheet.notation(sheet.header[-1:])
    for number, (name, cell) in sheet.rows.items():
        if name not in PARAMETERS and name not in UNSUPPORTED:
            problems.add(file, unknown("parameter", name, PARAMETERS), number, "PARAMETER")
        elif first.setdefault(name, number) != number:
            problems.add(file, f"repeats row {first[name]}. Keep one.", number)
        else:
            try:
                given[name] = Default(_valid(name, notation.number(cell)), f"{file}, row {number}")
            except ValueError as error:
                problems.add(file, str(error), number, "DEFAULT")
    return given


def _valid(name: str, value: float) -> float:
    if name in UNSUPPORTED and value:
        raise ValueError(f"{name} is not 0, and {UNSUPPORTED[name]} is not supported.")
    if name in PARAMETERS and (fault := PARAMETERS[name].fault(value)):
        raise ValueError(fault)
    return value


def _refuse_other_defaults(path: Path, problems: Problems) -> None:
    """otoole itself takes its defaults from such a file, so ours must not quietly differ."""
    if not path.is_file():
        return
    import yaml  # seldom needed, and slow to import

    try:
        entries = yaml.safe_load(path.read_bytes())
    except (OSError, yaml.YAMLError):
        problems.add(label(path), f"may hold defaults, but is not YAML. Add a {FILE_NAME} by it.")
        return
    usual = dict.fromkeys(UNSUPPORTED, 0.0) | {name: d.default for name, d in PARAMETERS.items()}
    for name, entry in entries.items() if isinstance(entries, dict) else ():
        stated = entry.get("default") if name in usual and isinstance(entry, dict) else None
        if stated is not None and stated != usual[name]:
            message = f"its default of {stated} for {name} is not read. State it in {FILE_NAME}."
            problems.add(label(path), message)
