"""Which sector, and which industry divisions, each product of the input-output table belongs to."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ....data.arrays import Floats
from ....data.errors import InputError
from ....data.reader import Reader, Row
from ....data.reader.files import SHIPPED
from ....data.reader.rows import parse_name
from ....data.reader.schema import Column, Table
from ....data.reader.sheets import read_sheet
from ..accounts import RESERVED

_COLUMNS = ("position", "sector")
_LAYOUTS = Table("products", tuple(map(Column, ("products", "years", "position", "division"))))
_CODE = re.compile(r"(\d\d?)\d{3}[a-z]?", re.ASCII)
"""In the bureau's workbooks, a product's code is its division and then three digits."""
_LAST_DIVISION = 97
"""The divisions are the two-digit codes of the industrial classification GB/T 4754-2017."""
_RANGE = re.compile(r"(\d{1,9})(?:\.0+)?(?:-(\d{1,9}))?", re.ASCII)
_DASH = re.compile(r"\s*(?:[-\N{EN DASH}\N{FULLWIDTH HYPHEN-MINUS}]|to)\s*")


@dataclass(frozen=True)
class Concordance:
    """Each product's sector and industry divisions. `divisions` is empty if they are not known."""

    sector_of: Sequence[str]
    divisions: Sequence[frozenset[int]]

    @property
    def sectors(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.sector_of))

    @property
    def grouping(self) -> Floats:
        """Return the (sector, product) matrix that is 1 where the product is in the sector."""
        return np.equal.outer(self.sectors, self.sector_of).astype(float)

    def within(self, divisions: frozenset[int]) -> Floats:
        """Return 1 for each product that has any of these divisions, and 0 for the others."""
        return np.array([float(bool(own & divisions)) for own in self.divisions])


def read_concordance(path: Path | None, codes: Sequence[str], year: int | None) -> Concordance:
    """Read a concordance. Without a file, each product is a sector, named P and its position."""
    positions = range(1, len(codes) + 1)
    if path is None:
        names = [f"P{position:0{len(str(len(codes)))}}" for position in positions]
        return Concordance(names, _known_divisions(codes, year))
    rows = _read_rows(path)
    row_of, problems = _assign(path.name, rows, len(codes))
    divisions = {}
    if any(cells.get("division") for cells in rows.values()):
        for number, cells in rows.items():
            try:
                divisions[number] = parse_divisions(cells.get("division", ""))
            except ValueError as error:
                problems.append(f'{path.name}, row {number}, column "division": {error}')
    if problems:
        raise InputError(problems)
    return Concordance(
        [rows[row_of[position]]["sector"] for position in positions],
        [divisions[row_of[p]] for p in positions] if divisions else _known_divisions(codes, year),
    )


def _assign(
    name: str, rows: Mapping[int, Mapping[str, str]], products: int
) -> tuple[dict[int, int], list[str]]:
    """Return the row that assigns each product, and the problems found."""
    row_of: dict[int, int] = {}
    spellings: dict[str, str] = {}
    problems = []
    for number, cells in rows.items():
        place, sector = f"{name}, row {number}", cells.get("sector", "")
        if not sector or sector in RESERVED:
            fault = f'"{sector}" is the name of another account.' if sector else "is blank."
            problems.append(f'{place}, column "sector": {fault}')
        elif (other := spellings.setdefault(sector.casefold(), sector)) != sector:
            problems.append(f'{place}, column "sector": "{sector}" is "{other}" in another row.')
        try:
            for product in parse_ranges(cells.get("position", ""), products):
                if (first := row_of.setdefault(product, number)) != number:
                    problems.append(f"{place}: product {product} is in row {first} already.")
        except ValueError as error:
            problems.append(f'{place}, column "position": {error}')
    if missing := [str(product) for product in range(1, products + 1) if product not in row_of]:
        problems.append(f"{name}: gives no sector for the products {', '.join(missing)}.")
    return row_of, problems


def _known_divisions(codes: Sequence[str], year: int | None) -> list[frozenset[int]]:
    """Return the products' divisions from the shipped list for this table, or from their codes."""
    listed = {
        position: parse_divisions(row["division"])
        for row in read_shipped(_LAYOUTS)
        if int(row["products"]) == len(codes) and year in parse_ranges(row["years"], 9999)
        for position in parse_ranges(row["position"], len(codes))
    }
    if listed:
        return [listed[position] for position in sorted(listed)]
    coded = [frozenset([int(match[1])]) for code in codes if (match := _CODE.fullmatch(code))]
    return coded if len(coded) == len(codes) else []


def _read_rows(path: Path) -> dict[int, dict[str, str]]:
    try:
        sheet = read_sheet(path, _COLUMNS)
    except (OSError, ValueError) as error:
        raise InputError(f"{path.name}: {error}") from None
    if missing := [name for name in _COLUMNS if name not in sheet.header]:
        raise InputError(f'{path.name}: has no column "{name}".' for name in missing)
    if twice := [name for name in (*_COLUMNS, "division") if sheet.header.count(name) > 1]:
        raise InputError(f'{path.name}: has the column "{name}" twice.' for name in twice)
    if shifted := {number: fault for number in sheet.rows if (fault := sheet.shift(number))}:
        raise InputError(f"{path.name}, row {number}: {fault}" for number, fault in shifted.items())
    rows = {n: dict(zip(sheet.header, cells, strict=False)) for n, cells in sheet.rows.items()}
    for number, cells in rows.items():
        for name in (*_COLUMNS, "division"):
            try:
                cells[name] = parse_name(cells.get(name, ""))
            except ValueError as error:
                raise InputError(f'{path.name}, row {number}, column "{name}": {error}') from None
    return rows


def parse_ranges(cell: str, last: int) -> list[int]:
    """Return the numbers in a cell such as "7" or "51-52 61-62", each from 1 to `last`."""
    numbers: list[int] = []
    for part in _DASH.sub("-", cell).split() or [""]:
        if not (match := _RANGE.fullmatch(part)):
            raise ValueError(f'"{cell}" is not a number such as 7 or a range such as 12-40.')
        low, high = int(match[1]), int(match[2] or match[1])
        if not 1 <= low <= high <= last:
            raise ValueError(f'"{cell}" does not run upwards within 1 to {last}.')
        numbers += range(low, high + 1)
    return numbers


def parse_divisions(cell: str) -> frozenset[int]:
    return frozenset(parse_ranges(cell, _LAST_DIVISION))


def read_shipped(table: Table) -> tuple[Row, ...]:
    """Read one of the shipped tables from which the CGE's tables are built."""
    reader = Reader(SHIPPED / "sam")
    rows = reader.read(table)
    reader.finish()
    return rows
