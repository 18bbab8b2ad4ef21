"""From otoole's folder of CSV files to checked regions."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path

from ...data.cells import parse_year
from ...data.errors import InputError, unknown
from ...data.folders import table_files, unreadable_files, why_unread
from ...data.parsing import parse_name
from . import schema
from .checks import check_region
from .defaults import FILE_NAME, Default, read_defaults
from .region import Parameter, Region
from .schema import MODE, PARAMETERS, REGION, SETS, UNSUPPORTED, VALUE, YEAR
from .sheets import Problems, has_rows, label, read_columns

_MOST_YEARS = 200
_WHOLE_NUMBER = re.compile(r"(\d+)(\.0*)?", re.ASCII)
_Sets = Mapping[str, Mapping[str, str]]


def read(folder: Path) -> list[Region]:
    """Raises InputError with every problem found."""
    if not folder.is_dir():
        raise InputError(f"{folder}: no such folder. Give the one that holds otoole's CSV files.")
    files = {path.stem: path for path in table_files(folder)}
    if not files.keys() & set(SETS):
        inner = next((p.parent for p in sorted(folder.glob(f"*/{YEAR}.csv"))), None)
        hint = f" Did you mean {inner}?" if inner else ""
        raise InputError(f"{folder}: holds none of otoole's sets, such as {YEAR}.csv.{hint}")
    problems = Problems()
    defaults = read_defaults(folder, problems)
    _refuse_other_files(folder, files, problems)
    paths = {name: files.get(name, folder / f"{name}.csv") for name in (*SETS, *PARAMETERS)}
    sets = {name: _read_set(paths[name], problems) for name in SETS}
    # A set that could not be read is one fault, not one more in every row that refers to it.
    unread = {name for name in SETS if not sets[name] and problems.concern(label(paths[name]))}
    years = tuple(map(int, sets[YEAR]))
    by_region = {
        name: _read_parameter(paths[name], sets, unread, defaults[name], problems)
        for name in PARAMETERS
    }
    regions = [
        Region(region, years, sets, {name: found[region] for name, found in by_region.items()})
        for region in sets[REGION]
    ]
    if not problems.concern(*(label(paths[name]) for name in SETS)):
        for region in regions:
            check_region(region, problems)
    problems.finish()
    return regions


def _refuse_other_files(folder: Path, files: Mapping[str, Path], problems: Problems) -> None:
    known = [*SETS, *PARAMETERS, *UNSUPPORTED]
    for name, path in files.items():
        if name in UNSUPPORTED:
            _refuse_unsupported(path, problems)
        elif path.name == FILE_NAME:
            problems.add(label(path), "belongs beside this folder, not in it.")
        elif name not in known and has_rows(path):
            message = f"{unknown('table', name, known)} Only OSeMOSYS's own tables are supported."
            problems.add(label(path), message)
    for path in unreadable_files(folder, [f"{name.lower()}.csv" for name in known]):
        problems.add(label(path), why_unread(path, folder))


def _refuse_unsupported(path: Path, problems: Problems) -> None:
    sheet = read_columns(path, [VALUE], problems, others_allowed=True)
    message = f"{path.stem} is not 0, and {UNSUPPORTED[path.stem]} is not supported."
    notation = sheet.notation(sheet.header)
    for number, (cell,) in sheet.rows.items():
        with suppress(ValueError):
            if not notation.number(cell):
                continue
        problems.add(label(path), message, number)


@lru_cache(maxsize=None, typed=True)
def _member(column: str, cell: str) -> str:
    """A spreadsheet may have saved 2020 as 2020.0."""
    if not cell:
        raise ValueError("is blank.")
    if column == YEAR:
        return str(parse_year(cell))
    if column in (*schema.NUMBERED_SETS, MODE) and (whole := _WHOLE_NUMBER.fullmatch(cell)):
        return str(int(whole[1]))
    if column in schema.NUMBERED_SETS:
        raise ValueError(f'"{cell}" is not a whole number, which gives its place in time.')
    return parse_name(cell)


def _read_set(path: Path, problems: Problems) -> dict[str, str]:
    name, file = path.stem, label(path)
    rows = read_columns(path, [VALUE], problems).rows if path.exists() else {}
    members: dict[str, int] = {}
    for number, (cell,) in rows.items():
        try:
            if (first := members.setdefault(_member(name, cell), number)) != number:
                problems.add(file, f'repeats "{cell}" of row {first}. Keep one.', number)
        except ValueError as error:
            problems.add(file, str(error), number, VALUE)
    order = sorted(members, key=int) if name in schema.NUMBERED_SETS else list(members)
    if not problems.concern(file) and (fault := _set_fault(name, order)):
        problems.add(file, fault if path.exists() else "no such file.")
    return {member: f"{file}, row {members[member]}" for member in order}


def _set_fault(name: str, members: Sequence[str]) -> str | None:
    if not members:
        return "has no rows." if name in schema.REQUIRED_SETS else None
    if name == YEAR:
        span = range(int(members[0]), int(members[-1]) + 1)
        if missing := [year for year in span if str(year) not in members]:
            return f"lacks {missing[0]}. Gaps between years are not supported."
        if len(span) > _MOST_YEARS or span.start <= 1800:
            return f"more than {_MOST_YEARS} years, or a start before 1801, is not supported."
    return None


def _read_parameter(
    path: Path, sets: _Sets, unread: set[str], default: Default, problems: Problems
) -> dict[str, Parameter]:
    """By region."""
    name, file, years = path.stem, label(path), tuple(map(int, sets[YEAR]))
    domain = tuple(tuple(sets[c]) for c in PARAMETERS[name].columns if c not in (REGION, YEAR))
    found = {region: Parameter(name, file, *default, years, domain) for region in sets[REGION]}
    for number, names, value in _valid_rows(path, sets, unread, problems) if path.exists() else ():
        regions = [names.pop(REGION)] if REGION in names else sets[REGION]
        year, key = int(names.pop(YEAR, 0)), tuple(names.values())
        for parameter in (found[region] for region in regions):
            if (first := parameter.rows.setdefault(key, {}).setdefault(year, number)) != number:
                problems.add(file, f"repeats row {first}. Keep one.", number)
                break
            path_ = parameter.paths.setdefault(key, parameter(*key))
            path_[years.index(year) if year else slice(None)] = value
    return found


def _valid_rows(
    path: Path, sets: _Sets, unread: set[str], problems: Problems
) -> list[tuple[int, dict[str, str], float]]:
    definition, file = PARAMETERS[path.stem], label(path)
    sheet = read_columns(path, [*definition.columns, VALUE], problems)
    notation = sheet.notation(sheet.header[-1:])
    rows = []
    for number, (*cells, text) in sheet.rows.items():
        names = {}
        for column, cell in zip(definition.columns, cells, strict=True):
            try:
                if (member := _member(column, cell)) in sets[column]:
                    names[column] = member
                elif column not in unread:
                    raise ValueError(_stranger(column, cell, tuple(sets[column])))
            except ValueError as error:
                problems.add(file, str(error), number, column)
        try:
            value = notation.number(text) if text else None
            if fault := "is blank." if value is None else definition.fault(value):
                raise ValueError(fault)
        except ValueError as error:
            problems.add(file, str(error), number, VALUE)
            continue
        if len(names) == len(cells) and value is not None:
            rows.append((number, names, value))
    return rows


@cache
def _stranger(column: str, cell: str, members: tuple[str, ...]) -> str:
    if column == YEAR:
        return f"{cell} is not in {YEAR}.csv."
    return f"not in {column}.csv: {unknown(column.lower(), cell, members)}"
