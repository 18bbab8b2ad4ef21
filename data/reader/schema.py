"""How a table is declared: its columns, its key, and the unit and range of its figures."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Quantity:
    """The unit that a figure is converted to, and its range in that unit."""

    unit: str
    low: float = -math.inf
    high: float = math.inf
    positive: bool = False
    """Whether zero is refused too."""

    def fault(self, value: float) -> str | None:
        """Return why `value` is out of range, or None if it is within it."""
        if self.low <= value <= self.high and (value > 0 or not self.positive):
            return None
        shown = f"{value:.15g}" if self.unit == "1" else f"{value:.15g} {self.unit}"
        if value < self.low:
            return f"{shown} is below {self.low:g}."
        if self.positive and value <= 0:
            return f"{shown} must be above 0."
        if value > self.high:
            is_percentage = self.unit == "1" and value / 100 <= self.high <= 1
            hint = f' For {value:g}%, write {value / 100:g} or "{value:g}%".'
            return f"{shown} is above {self.high:g}.{hint if is_percentage else ''}"
        return None


SHARE = Quantity("1", 0, 1)


@dataclass(frozen=True)
class Column:
    """A column other than `value`, `unit` and `source`.

    A blank optional cell is read as "" (text), 0 (year) or NaN (number). An optional column may be
    left out altogether.
    """

    name: str
    kind: Literal["text", "year", "number"] = "text"
    optional: bool = False
    choices: tuple[str, ...] = ()
    range: Quantity = Quantity("1")


YEAR = Column("year", "year")
ANY_YEAR = Column("year", "year", optional=True)


@dataclass(frozen=True)
class Table:
    """A file with one figure a row: `columns`, then `value`, `unit` and `source`.

    `value` is one Quantity for the whole table, or one for each name in its `parameter` column, or
    None in a table of names.
    """

    name: str
    columns: tuple[Column, ...]
    value: Quantity | Mapping[str, Quantity] | None = None
    key: tuple[str, ...] = ()
    """The columns that identify a row; all of `columns` if empty."""
    optional: bool = False

    @property
    def file_name(self) -> str:
        return f"{self.name}.csv"

    @property
    def headings(self) -> tuple[str, ...]:
        figure = () if self.value is None else ("value",)
        return (*(column.name for column in self.columns), *figure, "unit", "source")

    @property
    def optional_headings(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns if column.optional)

    @property
    def key_columns(self) -> tuple[str, ...]:
        return self.key or tuple(column.name for column in self.columns)
