"""Reads the IAMC files of `report.compare`, in the units of this model's own results."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from ...data.errors import InputError
from ...data.money import CURRENCY, DATED_BILLIONS_A_YEAR, DATED_PER_TONNE_CO2
from ...data.reader.numbers import Notation, narrow, parse_year
from ...data.reader.rows import parse_name
from ...data.reader.sheets import Sheet, read_sheet
from ...data.reader.units import conversion_factor
from ..outputs.layout import REGION, REGION_CODE

COMPARED_UNITS = {
    "Emissions|CO2|Energy": "Mt CO2/yr",
    "Emissions|CO2|Energy and Industrial Processes": "Mt CO2/yr",
    "Emissions|CO2": "Mt CO2/yr",
    "Emissions|Kyoto Gases": "Mt CO2e/yr",
    "Emissions|Sulfur": "Mt SO2/yr",
    "Emissions|NOx": "Mt NO2/yr",
    "Primary Energy": "EJ/yr",
    "Primary Energy|Coal": "EJ/yr",
    "Primary Energy|Oil": "EJ/yr",
    "Primary Energy|Gas": "EJ/yr",
    "Secondary Energy|Electricity": "EJ/yr",
    "Final Energy": "EJ/yr",
    "Price|Carbon": DATED_PER_TONNE_CO2,
    "GDP|MER": DATED_BILLIONS_A_YEAR,
}
"""The unit of each variable that is compared."""

_KEY = ("model", "scenario", "region", "variable", "unit")
_GAS = re.compile(r" ?(CO2(?:e|-?eq(?:uiv)?)?|SO2|NO2)(?![\w-])")
_FOREIGN_MONEY = re.compile(r"\$|USD|EUR")
_MOST_NAMED = 10
_NO_FIGURE = ("", "na", "n/a", "nan")


@dataclass(frozen=True)
class OtherPathway:
    """One variable of another model's scenario."""

    model: str
    scenario: str
    scope: str
    variable: str
    source: str
    values: Mapping[int, float]


def unit_factor(unit: str, expected: str) -> float:
    """Return the factor between two units that may name a gas. Both must name the same gas."""
    gases = [[re.sub("-?e.*", "e", gas) for gas in _GAS.findall(u)] for u in (unit, expected)]
    refusal = ValueError(f'cannot convert "{unit}" to "{expected}".')
    if gases[0] != gases[1]:
        raise refusal
    try:
        return conversion_factor(_GAS.sub("", unit), _GAS.sub("", expected))
    except ValueError:
        raise refusal from None


def read_compared(path: Path) -> tuple[list[OtherPathway], list[str]]:
    """Return the pathways of an IAMC file, and a sentence on each kind of row left out."""
    try:
        sheet = read_sheet(path, _KEY)
        years = _years(sheet.header)
        rows = _of_region(sheet)
    except (OSError, ValueError) as error:
        raise InputError(f"report.compare, {path}: {error}") from None
    notation = sheet.notation(years)
    pathways, problems, foreign = [], [], {}
    seen: dict[tuple[str, ...], int] = {}
    for number, row in rows.items():
        variable, place = row["variable"], f"report.compare, {path}, row {number}"
        if variable not in COMPARED_UNITS:
            continue
        if CURRENCY in COMPARED_UNITS[variable] and _FOREIGN_MONEY.search(row["unit"]):
            foreign[variable] = row["unit"]
            continue
        key = (str(row["model"]), str(row["scenario"]), str(row["region"]), variable)
        if seen.setdefault(key, number) != number:
            problems.append(f"{place}: repeats row {seen[key]}'s model, scenario and variable.")
        elif fault := sheet.shift(number):
            problems.append(f"{place}: {fault}")
        else:
            try:
                values = dict(_values(row, years, notation))
            except ValueError as error:
                problems.append(f"{place}, {error}")
            else:
                pathways += [OtherPathway(*key, path.name, values)] if values else []
    notes = [
        f"{variable} of {path.name} is not drawn: it is in {unit}, and not in "
        f"{COMPARED_UNITS[variable]}."
        for variable, unit in foreign.items()
    ]
    if not pathways and not problems:
        wanted = ", ".join(f"{variable} ({unit})" for variable, unit in COMPARED_UNITS.items())
        problems.append(f"report.compare, {path}: has no figure to compare. Give one of {wanted}.")
    if problems:
        raise InputError(problems)
    if others := {row["variable"] for row in rows.values()} - {*COMPARED_UNITS, ""}:
        named = ", ".join(sorted(others)) if len(others) <= _MOST_NAMED else f"{len(others)} in all"
        notes.append(f"Variables of {path.name} that the report does not compare: {named}.")
    return pathways, notes


def _values(
    row: Mapping[str, str], years: Mapping[str, int], notation: Notation
) -> Iterator[tuple[int, float]]:
    try:
        for column in _KEY:
            if not parse_name(row[column]):
                raise ValueError("is blank.")
        column = "unit"
        scale = unit_factor(row["unit"], COMPARED_UNITS[row["variable"]])
        for column, year in years.items():
            if narrow(row[column]).endswith("%"):
                raise ValueError(f'"{row[column]}" is not in {row["unit"]}.')
            if row[column].casefold() not in _NO_FIGURE:
                yield year, scale * notation.number(row[column])
    except ValueError as error:
        raise ValueError(f'column "{column}": {error}') from None


def _years(header: list[str]) -> dict[str, int]:
    if missing := [name for name in _KEY if name not in header]:
        raise ValueError(f'has no column "{missing[0]}".')
    years = {name: parse_year(name) for name in sorted(header) if name[:1].isdigit()}
    named = [str(years.get(name, name)) for name in header]
    if twice := [name for name in (*_KEY, *map(str, years.values())) if named.count(name) > 1]:
        raise ValueError(f'has the column "{twice[0]}" twice.')
    if not years:
        raise ValueError("has no column of a year. Give each year a column of its own.")
    return years


def _of_region(sheet: Sheet) -> dict[int, dict[str, str]]:
    """Return the rows of the model's region, or of the file's only one, and those with none."""
    blank = dict.fromkeys(sheet.header, "")
    rows = {n: blank | dict(zip(sheet.header, c, strict=False)) for n, c in sheet.rows.items()}
    regions = {row["region"] for row in rows.values() if row["variable"]} - {""}
    own = {name for name in regions if name.casefold() in (REGION.lower(), REGION_CODE.lower())}
    if not own and len(regions) > 1:
        raise ValueError(
            f'has {len(regions)} regions, and none is "{REGION}" or "{REGION_CODE}". Keep one.'
        )
    return {n: row for n, row in rows.items() if row["region"] in (own or regions) | {""}}
