"""A user's table of risk curves, laid out as the GBD's are: a column for each cause and age.

estimate,concentration,COPD_ALL,IHD_25,IHD_30
LOW,10,1.03,1.05,1.05
MEAN,10,1.06,1.17,1.16
UP,10,1.09,1.38,1.36
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from ..data.errors import InputError, unknown
from ..data.reader.numbers import Notation, is_number
from ..data.reader.schema import Quantity
from ..data.reader.sheets import Sheet, is_note, read_sheet
from .inputs import CONCENTRATION, no_such_band
from .response import Curve, Tabulated

_KEY = ("estimate", "concentration")
_ESTIMATES = ("LOW", "MEAN", "UP")
_ALL_AGES = "all"
_RISK = Quantity("1", high=100, positive=True)
_MOST_PROBLEMS = 20


@dataclass
class _Problems:
    """A file's faults. One fault tends to recur in every row, so only the first few are told."""

    path: Path
    found: list[str] = field(default_factory=list)

    def add(self, message: str, row: int | None = None, column: str | None = None) -> None:
        place = [str(self.path), row and f"row {row}", column and f'column "{column.upper()}"']
        self.found.append(f"{', '.join(part for part in place if part)}: {message}")

    def finish(self) -> None:
        if (untold := len(self.found) - _MOST_PROBLEMS) > 0:
            self.found[_MOST_PROBLEMS:] = [f"{self.path}: and {untold} more."]
        if self.found:
            raise InputError(self.found)


@dataclass(frozen=True)
class _Line:
    number: int
    risks: Mapping[str, float]


_Lines = dict[tuple[str, float], _Line]
"""The file's rows, by estimate and concentration."""


def read_risk_curves(
    path: Path, codes: Mapping[str, str], first_ages: tuple[int, ...], span: tuple[float, float]
) -> tuple[Curve, ...]:
    """Read curves that cover the concentrations `span`. `codes` gives each heading's cause."""
    try:
        sheet = read_sheet(path, _KEY)
    except OSError as error:
        raise InputError(f"health.risk_curves: {path}: {error.strerror}.") from None
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None
    problems = _Problems(path)
    columns = _columns(sheet, codes, first_ages, problems)
    problems.finish()
    lines = _lines(sheet, list(columns.values()), problems)
    problems.finish()
    concentrations = tuple(sorted({concentration for _, concentration in lines}))
    _check_span(concentrations, span, problems)
    for concentration in concentrations:
        _check_bounds(lines, concentration, problems)
    problems.finish()
    return tuple(
        Tabulated(
            cause,
            age,
            concentrations,
            *(tuple(lines[e, c].risks[column] for c in concentrations) for e in _ESTIMATES),
        )
        for (cause, age), column in sorted(columns.items())
    )


def _columns(
    sheet: Sheet, codes: Mapping[str, str], first_ages: tuple[int, ...], problems: _Problems
) -> dict[tuple[str, int], str]:
    """Return the heading of each curve, by cause and first age."""
    for name in _KEY:
        if sheet.header.count(name) != 1:
            problems.add(f'needs one column "{name}".')
    columns: dict[tuple[str, int], str] = {}
    for position, column in enumerate(sheet.header):
        if not column or column in _KEY or is_note(column):
            continue
        try:
            key = _cause_and_age(column, codes, first_ages)
        except ValueError as error:
            # Words are notes, but a unit would not be heeded.
            if column == "unit" or any(map(is_number, sheet.column(position))):
                problems.add(str(error), column=column)
            continue
        if key in columns:
            problems.add(f'repeats "{columns[key].upper()}". Keep one.', column=column)
        columns[key] = column
    for (cause, _), column in columns.items():
        if column.endswith(_ALL_AGES) and sum(other == cause for other, _ in columns) > 1:
            problems.add(f"{cause} also has curves by age. Keep one or the other.", column=column)
    if not (columns or problems.found):
        problems.add('has no curve. Name each column as in "IHD_25" or "COPD_ALL".')
    return columns


def _cause_and_age(
    column: str, codes: Mapping[str, str], first_ages: tuple[int, ...]
) -> tuple[str, int]:
    code, _, age = column.replace(" ", "_").rpartition("_")
    if not (age == _ALL_AGES or age.isdecimal()):
        raise ValueError('is not a cause and an age, as in "IHD_25" or "COPD_ALL".')
    causes = {name.replace(" ", "_"): cause for name, cause in codes.items()}
    if code not in causes:
        message = unknown("cause", code.upper(), map(str.upper, codes))
        raise ValueError(f"{message} The causes and their codes are in causes.csv.")
    first_age = 0 if age == _ALL_AGES else int(age)
    if first_age not in first_ages:
        raise ValueError(no_such_band(first_age, first_ages))
    return causes[code], first_age


def _lines(sheet: Sheet, columns: list[str], problems: _Problems) -> _Lines:
    ranges = {"concentration": CONCENTRATION} | dict.fromkeys(columns, _RISK)
    lines: _Lines = {}
    notation = sheet.notation(ranges)
    first_column = next(n for n, name in enumerate(sheet.header) if name)
    for number, cells in sheet.rows.items():
        unheaded = (
            c for n, c in enumerate(cells) if n > first_column and not any(sheet.header[n : n + 1])
        )
        if any(map(is_number, unheaded)):
            problems.add(
                "has a cell with no heading. Head its column, or use a decimal point.", number
            )
            continue
        if fault := sheet.shift(number):
            problems.add(fault, number)
            continue
        text = dict(zip(sheet.header, cells, strict=False))
        figures = {}
        for column, quantity in ranges.items():
            try:
                figures[column] = _figure(text.get(column, ""), quantity, notation)
            except ValueError as error:
                problems.add(str(error), number, column)
        if (estimate := text.get("estimate", "").upper()) not in _ESTIMATES:
            problems.add(unknown("estimate", estimate, _ESTIMATES), number, "estimate")
        elif "concentration" in figures:
            key = (estimate, figures.pop("concentration"))
            if (first := lines.setdefault(key, _Line(number, figures)).number) != number:
                problems.add(f"repeats the estimate and concentration of row {first}.", number)
    return lines


def _figure(cell: str, quantity: Quantity, notation: Notation) -> float:
    if not cell:
        raise ValueError("is blank.")
    value = notation.number(cell)
    if fault := quantity.fault(value):
        raise ValueError(fault)
    return value


def _check_span(
    concentrations: tuple[float, ...], span: tuple[float, float], problems: _Problems
) -> None:
    if not concentrations or concentrations[0] > span[0] or concentrations[-1] < span[1]:
        problems.add(
            f"must run from the natural background, {span[0]:g} ug/m3, to at least the observed "
            f"concentration, {span[1]:g}."
        )


def _check_bounds(lines: _Lines, concentration: float, problems: _Problems) -> None:
    if missing := [name for name in _ESTIMATES if (name, concentration) not in lines]:
        problems.add(f"has no {' or '.join(missing)} row at {concentration:g} ug/m3.")
        return
    low, mean, high = (lines[name, concentration] for name in _ESTIMATES)
    for column, risk in mean.risks.items():
        if risk < 1:
            message = f"{risk:g} is below 1. Give the risk relative to the least, not the excess."
            problems.add(message, mean.number, column)
        elif not low.risks[column] <= risk <= high.risks[column]:
            message = f"{risk:g} is not between the bounds in rows {low.number} and {high.number}."
            problems.add(message, mean.number, column)
