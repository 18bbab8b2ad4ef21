"""The report's own tables: statistics, other models' pathways, published figures and names."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from ...data.errors import InputError, unknown
from ...data.money import DATED_BILLIONS_A_YEAR, DATED_CURRENCY, DATED_PER_TONNE_CO2
from ...data.reader import Reader, Row
from ...data.reader.files import Folders
from ...data.reader.schema import ANY_YEAR, YEAR, Column, Quantity, Table
from .compared import COMPARED_UNITS, OtherPathway, read_compared, unit_factor

_MIXES = ("Primary Energy", "Secondary Energy|Electricity")
_HISTORICAL = ("Emissions|CO2|Energy", *(f"{total}|<fuel>" for total in _MIXES))

_HISTORY = Table("history", (Column("variable"), YEAR), Quantity("1"), optional=True)
_OTHER_MODELS = Table(
    "other_models",
    (
        *map(Column, ("model", "scenario", "scope")),
        Column("variable", choices=(*COMPARED_UNITS,)),
        YEAR,
    ),
    Quantity("1"),
    optional=True,
)
_NAMES = Table("sector_names", (Column("sector"), Column("name")), key=("sector",), optional=True)


@dataclass(frozen=True)
class Context:
    """What the report sets beside a run's own results."""

    history: Mapping[str, Mapping[int, float]]
    """Statistics by IAMC variable and year."""
    history_sources: Sequence[str]
    pathways: Sequence[OtherPathway]
    left_out: Sequence[str]
    """For each of the user's files, what was not drawn."""
    sector_names: Mapping[str, str]
    published: Sequence["PublishedFigure"]


def load_context(folders: Folders, compared: Sequence[Path] = ()) -> Context:
    """Read the report's tables and the `compared` IAMC files, raising all problems at once."""
    reader = Reader(folders)
    observed = _read_figures(reader, _HISTORY)
    modelled = _read_figures(reader, _OTHER_MODELS)
    names = {row["sector"]: row["name"] for row in reader.read(_NAMES)}
    published = _read_published(reader)
    reader.reject_unread_files()
    problems: list[str] = []
    try:
        reader.finish()
    except InputError as error:
        problems += error.problems
    pathways, left_out = _pathways(modelled), []
    for path in compared:
        try:
            found, notes = read_compared(path)
        except InputError as error:
            problems += error.problems
        else:
            pathways += found
            left_out += notes
    if problems:
        raise InputError(problems)
    history: dict[str, dict[int, float]] = defaultdict(dict)
    for row, value in observed:
        history[row["variable"]][row["year"]] = value
    sources = dict.fromkeys(row["source"].partition("; ")[0] for row, _ in observed)
    return Context(dict(history), list(sources), pathways, left_out, names, published)


def _read_figures(reader: Reader, table: Table) -> list[tuple[Row, float]]:
    """Read a table's rows in order of year, each with its value in its variable's unit.

    The reader knows no gases, so it is told to leave each unit as written.
    """
    figures = []
    for row in reader.read(table, quantity_of=lambda row: Quantity(row["unit"])):
        variable = row["variable"]
        if table is _HISTORY and variable.rpartition("|")[0] in _MIXES:
            variable = variable.rpartition("|")[0]
        elif table is _HISTORY and variable not in _HISTORICAL:
            reader.reject(row, "variable", unknown("variable", variable, _HISTORICAL))
            continue
        try:
            figures.append((row, row["value"] * unit_factor(row["unit"], COMPARED_UNITS[variable])))
        except ValueError as error:
            reader.reject(row, "unit", str(error))
    return sorted(figures, key=lambda figure: (figure[0]["year"], figure[0].number))


def _pathways(figures: Sequence[tuple[Row, float]]) -> list[OtherPathway]:
    grouped: dict[tuple[str, str, str, str], list[tuple[Row, float]]] = defaultdict(list)
    for row, value in figures:
        grouped[row["model"], row["scenario"], row["scope"], row["variable"]].append((row, value))
    return [
        OtherPathway(
            *key,
            source="; ".join(dict.fromkeys(row["source"] for row, _ in rows)),
            values={row["year"]: value for row, value in rows},
        )
        for key, rows in grouped.items()
    ]


# A publication's figures, each mapped to the IAMC table

PUBLISHED_UNITS = {
    "Primary Energy": "EJ/yr",
    "Primary Energy Equivalent": "EJ/yr",
    "Secondary Energy": "EJ/yr",
    "Final Energy": "EJ/yr",
    "Capacity": "GW",
    "Emissions|CO2": "Mt CO2/yr",
    "Emissions|Sulfur": "Mt SO2/yr",
    "Emissions|NOx": "Mt NO2/yr",
    "Emissions|PM2.5": "Mt PM2.5/yr",
    "Price|Carbon": DATED_PER_TONNE_CO2,
    "Population": "million",
    "GDP|MER": DATED_BILLIONS_A_YEAR,
    "Welfare|Relative Change": "%",
    "Health|Avoided Deaths": "persons/yr",
    "Health|Unscaled|Avoided Deaths": "persons/yr",
    "Health|Benefit": DATED_BILLIONS_A_YEAR,
    "Health|Unscaled|Benefit": DATED_BILLIONS_A_YEAR,
    "Health|Benefit per Head": f"{DATED_CURRENCY}/person/yr",
    **dict.fromkeys(
        ("Consumption", "Income|Households", "Output", "Exports", "Imports"), DATED_BILLIONS_A_YEAR
    ),
}
"""The variables that a figure may name, with all those below them."""

_PUBLISHED = Table(
    "published",
    (
        *map(Column, ("topic", "figure", "place", "scenario", "variable")),
        Column("per", optional=True),
        Column("measure", choices=("level", "difference", "change", "peak_year")),
        Column("model", choices=("linked", "bottom_up", "top_down")),
        ANY_YEAR,
    ),
    Quantity("1"),
    key=("topic", "figure", "scenario", "model", "year"),
    optional=True,
)


@dataclass(frozen=True)
class PublishedFigure:
    """A row of `published.csv`, whose columns docs/paper.md describes."""

    topic: str
    name: str
    place: str
    scenario: str
    variables: Mapping[str, int]
    """The IAMC variables that are summed, each with its sign."""
    per: Mapping[str, int]
    measure: str
    model: str
    year: int
    value: float
    unit: str
    source: str
    scale: float
    """The factor that turns the run's figure into `unit`."""


def _read_published(reader: Reader) -> list[PublishedFigure]:
    """Read the published figures in their own units, and leave any problems with the reader."""
    figures = []
    for row in reader.read(_PUBLISHED, quantity_of=lambda row: Quantity(row["unit"])):
        column = "year"
        try:
            _check_year(row)
            column = "variable"
            unit = _unit(row["variable"])
            column = "per"
            per_unit = _unit(row["per"]) if row["per"] else None
            if per_unit not in (None, unit) and row["measure"] in ("level", "difference"):
                raise ValueError(f'a share needs a total in "{unit}", and not in "{per_unit}".')
            column = "unit"
            figures.append(
                _published_figure(row, 1 / unit_factor(row["unit"], _measured_in(row, unit)))
            )
        except ValueError as error:
            reader.reject(row, column, str(error))
    return figures


def _check_year(row: Row) -> None:
    if row["measure"] == "peak_year" and row["year"]:
        raise ValueError("must be blank: the year of a peak is its value.")
    if row["measure"] != "peak_year" and not row["year"]:
        raise ValueError("is blank.")


def _terms(cell: str) -> dict[str, int]:
    """Return each variable of a sum such as `a + b - c` with its sign."""
    if not cell:
        return {}
    parts = ["+", *re.split(r"\s+([+-])\s+", cell)]
    if len(set(names := parts[1::2])) < len(names):
        raise ValueError("names a variable twice.")
    return {name: 1 if sign == "+" else -1 for sign, name in zip(parts[::2], names, strict=True)}


def _unit(cell: str) -> str:
    """Return the unit of a sum of variables."""
    units = set()
    for variable in _terms(cell):
        found = {
            unit for top, unit in PUBLISHED_UNITS.items() if f"{variable}|".startswith(f"{top}|")
        }
        if not found:
            raise ValueError(unknown("variable", variable, PUBLISHED_UNITS))
        units |= found
    if len(units) > 1:
        raise ValueError(f"cannot add {' to '.join(sorted(units))}.")
    return units.pop()


def _measured_in(row: Row, unit: str) -> str:
    if row["measure"] == "peak_year":
        return "year"
    return "1" if row["measure"] == "change" or row["per"] else unit


def _published_figure(row: Row, scale: float) -> PublishedFigure:
    same = ("topic", "place", "scenario", "measure", "model", "year", "value", "unit", "source")
    cells = {column: row[column] for column in same} | {"name": row["figure"], "scale": scale}
    return PublishedFigure(variables=_terms(row["variable"]), per=_terms(row["per"]), **cells)
