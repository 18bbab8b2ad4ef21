"""The figures that go with a table's year: the nation's CO2, and the CGE's settings."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from ....data.folders import SHIPPED
from ....data.reader import Reader, Row
from ....data.schema import YEAR, Column, Quantity, Table
from ..tables import SETTINGS
from .writing import Line

_RATIO = "capital_output_ratio"
_YEARS = Table("years", (Column("parameter"), YEAR), {"co2": Quantity("Mt"), _RATIO: Quantity("1")})


@dataclass(frozen=True)
class BaseYear:
    """Each figure is that of the nearest year that has one."""

    year: int
    co2: Row
    settings: list[Line]

    def notes(self) -> Iterator[str]:
        if self.co2["year"] != self.year:
            yield (
                f"No figures are shipped for {self.year}, so CO2 is that of {self.co2['year']}. "
                "Check emissions.csv, paths.csv and settings.csv."
            )


def read_base_year(year: int | None, out: Path) -> BaseYear:
    """Settings that are in `out` already are kept, unless they belong to another base year."""
    reader = Reader([out, SHIPPED / "cge"] if out.is_dir() else SHIPPED / "cge")
    rows = {row["parameter"]: row for row in reader.read(SETTINGS)}
    reader.require_rows(SETTINGS, "parameter", ["base_year"])
    reader.finish()
    assert isinstance(SETTINGS.value, dict)
    lines: dict[str, Line] = {
        name: [name, f"{row['value']:.12g}", SETTINGS.value[name].unit, row["source"]]
        for name, row in rows.items()
    }
    year = year or int(rows["base_year"]["value"])
    if year != rows["base_year"]["value"]:
        ratio = _nearest(_RATIO, year)
        lines["base_year"] = ["base_year", year, "year", "the year of the input-output table"]
        lines[_RATIO] = [_RATIO, ratio["value"], "1", ratio["source"]]
    return BaseYear(year, _nearest("co2", year), list(lines.values()))


def _nearest(parameter: str, year: int) -> Row:
    reader = Reader(SHIPPED / "sam")
    rows = [row for row in reader.read(_YEARS) if row["parameter"] == parameter]
    reader.finish()
    return min(rows, key=lambda row: abs(row["year"] - year))
