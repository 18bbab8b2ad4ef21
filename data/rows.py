"""A row that was read, and where it came from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Row:
    """A valid row. `row["value"]` is in the declared unit; `row["unit"]` is as written."""

    file: str
    number: int
    cells: Mapping[str, Any]
    overridden_by: str = ""
    heading: str = ""
    """Of the figure's column, where years are columns and so several rows share a number."""

    def __getitem__(self, column: str) -> Any:
        return self.cells[column]

    @property
    def place(self) -> str:
        return self.place_in(None)

    def place_in(self, column: str | None) -> str:
        if self.heading and column in (None, "year", "value"):
            column = self.heading
        note = f", as changed by {self.overridden_by}" if self.overridden_by else ""
        return f"{self.file}, row {self.number}{note}" + (f', column "{column}"' if column else "")


def place_of(rows: Sequence[Row]) -> str:
    """Where some rows of one table are; blank if there are none."""
    if len(rows) < 2:
        return rows[0].place if rows else ""
    numbers = sorted({row.number for row in rows})
    if len(numbers) == 1:
        return f"{rows[0].file}, row {numbers[0]}"
    if numbers[-1] - numbers[0] == len(numbers) - 1:
        return f"{rows[0].file}, rows {numbers[0]} to {numbers[-1]}"
    return f"{rows[0].file}, rows {', '.join(map(str, numbers))}"
