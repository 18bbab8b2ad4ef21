"""The layout of the tables that an external model reads, and of the answer that it fills in."""

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ...data.errors import unknown
from ...data.reader import Reader, Row
from ...data.reader.schema import YEAR, Column, Quantity, Table
from ..handoff import KEY, key_name

ANSWER = Table(
    "answer",
    (Column("quantity"), Column("account", optional=True), Column("item", optional=True), YEAR),
    Quantity("1"),
)
Key = tuple[str, str, str, int]
"""A row's quantity, account, item and year."""


@dataclass(frozen=True)
class Figures:
    """The rows of one quantity: one for each combination of the labels."""

    labels: Mapping[str, list[Any]]
    """The labels of each dimension. An `account` or a `sector` comes first, and the `year` last."""
    quantity: Quantity
    by_item: Mapping[str, Quantity] = field(default_factory=dict)
    """The unit and range of each item that has its own."""

    def rows(self, name: str) -> Iterator[tuple[Key, Quantity]]:
        """Yield the key and the unit of each row, for the quantity called `name`."""
        columns = ["account" if d == "sector" else d if d in KEY else "item" for d in self.labels]
        for labels in itertools.product(*self.labels.values()):
            cells = dict(zip(columns, labels, strict=True))
            account, item = (str(cells.get(column, "")) for column in ("account", "item"))
            yield (name, account, item, int(cells["year"])), self.by_item.get(item, self.quantity)


Sheet = Mapping[str, Figures]
"""The rows of a table, by the name in the column `quantity`."""


def filled(sheet: Sheet, values: xr.Dataset) -> pd.DataFrame:
    """Return a hand-off's table of those quantities of the sheet that `values` has."""
    given = {name: figures for name, figures in sheet.items() if name in values}
    arrays = [values[n].sel(f.labels).transpose(*f.labels).values for n, f in given.items()]
    return _table(given).assign(value=[x for array in arrays for x in array.ravel().tolist()])


def template(sheet: Sheet, source: str) -> pd.DataFrame:
    """Return the sheet as a table with blank values, for an external model to fill in."""
    return _table(sheet).assign(source=source)


def _table(sheet: Sheet) -> pd.DataFrame:
    rows = [(*key, "", quantity.unit) for key, quantity in _rows(sheet).items()]
    return pd.DataFrame(rows, columns=[*KEY, "value", "unit"])


def _rows(sheet: Sheet) -> dict[Key, Quantity]:
    return {key: unit for name, figures in sheet.items() for key, unit in figures.rows(name)}


def read_answer(sheet: Sheet, folder: Path) -> xr.Dataset:
    """Read answer.csv into the sheet's order and units. Raises InputError."""
    asked, reader = _rows(sheet), Reader(folder)
    rows = reader.read(
        ANSWER,
        {"quantity": sheet},
        lambda row: Quantity(asked[_key(row)].unit if _key(row) in asked else row["unit"]),
    )
    for row in rows:  # ranges are tested here, for a message that names the figure
        key = _key(row)
        if fault := asked[key].fault(row["value"]) if key in asked else _not_asked(key, asked):
            reader.reject(row, None, f"{key_name(key)}: {fault}")
    reader.finish()
    given = {_key(row): row["value"] for row in rows}
    for key in (key for key in asked if key not in given):
        reader.reject_table(ANSWER, f"has no row for {key_name(key)}.")
    reader.finish()
    answer = xr.Dataset()
    for name, figures in sheet.items():
        shape = [len(labels) for labels in figures.labels.values()]
        values = np.reshape([given[key] for key, _ in figures.rows(name)], shape)
        answer[name] = xr.DataArray(values, figures.labels, attrs={"unit": figures.quantity.unit})
    return answer


def _key(row: Row) -> Key:
    return row["quantity"], row["account"], row["item"], row["year"]


def _not_asked(key: Key, asked: Mapping[Key, Quantity]) -> str:
    """Say why a row of the answer is not one of the rows asked for."""
    for position, column in enumerate(KEY[1:], 1):
        known = {str(other[position]) for other in asked if other[0] == key[0]}
        if str(key[position]) not in known:
            if known == {""}:
                return f"its {column} must be blank."
            return unknown(column, str(key[position]), known)
    return "is not in the template."
