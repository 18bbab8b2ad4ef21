"""Demand curves: how a physical quantity follows its economic driver, and their table."""

from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

import numpy as np
from numpy.typing import NDArray

from .. import bottom_up
from ..data.arrays import Floats
from ..data.errors import unknown
from ..data.reader import Reader, Row
from ..data.reader.schema import ANY_YEAR, Column, Quantity, Table
from ..data.reader.units import conversion_factor
from ..data.series import Series, group_rows, series_of

ECONOMIC_DRIVERS = ("output", "income", "gdp")
PEOPLE = ("total", "urban", "rural")

DEMAND_CURVES = Table(
    "demand_curves",
    (
        Column("name"),
        Column("driver"),
        Column("people", choices=PEOPLE),
        Column("parameter", choices=("elasticity", "saturation", "speed", "base")),
        ANY_YEAR,
    ),
    Quantity("depends on the row"),
    key=("name", "parameter", "year"),
)


def along(series: Series, years: NDArray[np.int64]) -> Floats:
    """Return a series' values in these years, linear between the years that it gives."""
    return np.asarray(np.interp(years, series.years, series.values))


@dataclass(frozen=True)
class Curve:
    """The curve of a demand, or of a stock such as floor area, by `elasticity` or `saturation`."""

    name: str
    unit: str
    driver: str
    people: str
    known: Series
    """The tabulated levels. The curve starts from the last of them."""
    sector: str = ""
    elasticity: Series | None = None
    saturation: float = 0.0
    speed: float = 0.0

    def levels(self, years: NDArray[np.int64], driver_per_head: Floats, people: Floats) -> Floats:
        """Return the quantity in each year.

        With x the driver per head and d the quantity per head, one of these holds:

            d[t] = d[t - 1] * (x[t] / x[t - 1]) ** elasticity[t]
            d[t] = saturation + (d[start] - saturation) * (x[t] / x[start]) ** -speed
        """
        levels = along(self.known, years)
        start = int(np.searchsorted(years, self.known.years[-1]))
        if start >= len(years):
            return levels
        first = levels[start] / people[start]
        growth = np.log(driver_per_head[start:] / driver_per_head[start])
        if self.elasticity is None:
            per_head = self.saturation + (first - self.saturation) * np.exp(-self.speed * growth)
        else:
            steps = np.diff(growth, prepend=0) * along(self.elasticity, years[start:])
            per_head = first * np.exp(np.cumsum(steps))
        levels[start + 1 :] = np.maximum(per_head * people[start:], 0)[1:]
        return levels


def read_curve_rows(reader: Reader) -> tuple[Row, ...]:
    """Read demand_curves.csv. Levels keep their units, as only a whole curve tells its unit."""

    def quantity(row: Row) -> Quantity:
        ranges = {
            "elasticity": Quantity("1", -5, 5),
            "speed": Quantity("1", high=20, positive=True),
        }
        return ranges.get(row["parameter"], Quantity(row["unit"], positive=True))

    return reader.read(DEMAND_CURVES, quantity_of=quantity)


def curves_of(reader: Reader, rows: tuple[Row, ...], energy: bottom_up.Inputs) -> dict[str, Curve]:
    """Build every curve from its rows, and order each after the curve that drives it."""
    groups = group_rows(rows, lambda row: str(row["name"]))
    for name in energy.demands:
        if name not in groups:
            reader.reject_table(DEMAND_CURVES, f'the demand "{name}" has no curve.')
    curves = {name: _curve(reader, own, energy) for name, own in groups.items()}
    for name, curve in curves.items():
        if curve.driver not in (*ECONOMIC_DRIVERS, *curves):
            message = unknown("driver", curve.driver, (*ECONOMIC_DRIVERS, *curves))
            reader.reject(groups[name][0], "driver", message)
        elif curve.driver == "output" and not curve.sector:
            reader.reject(groups[name][0], "driver", "only a demand has a sector's output.")
    try:
        order = TopologicalSorter({name: [c.driver] for name, c in curves.items()}).static_order()
        return {name: curves[name] for name in order if name in curves}
    except CycleError as error:
        reader.reject_table(DEMAND_CURVES, f"{' drives '.join(error.args[1])}.")
        return curves


def _curve(reader: Reader, rows: list[Row], energy: bottom_up.Inputs) -> Curve:
    first, name = rows[0], rows[0]["name"]
    given = group_rows(rows, lambda row: str(row["parameter"]))
    _check_rows(reader, rows, set(given), energy)
    if name in energy.demands:
        unit, known = energy.commodities[name].unit, energy.demands[name]
    else:
        base = given.get("base", rows)[0]
        unit, known = base["unit"], Series.of({energy.timeline.base_year: base["value"]})
    saturation = 0.0
    for row in given.get("saturation", ()) if name in energy.demands or "base" in given else ():
        try:
            saturation = row["value"] * conversion_factor(row["unit"], f"({unit})/(million person)")
        except ValueError as error:
            reader.reject(row, "unit", str(error))
    return Curve(
        name=name,
        unit=unit,
        driver=first["driver"],
        people=first["people"],
        known=known,
        sector=energy.demand_sector(name) if name in energy.demands else "",
        elasticity=series_of(reader, given["elasticity"]) if "elasticity" in given else None,
        saturation=saturation,
        speed=given["speed"][0]["value"] if "speed" in given else 0.0,
    )


def _check_rows(reader: Reader, rows: list[Row], given: set[str], energy: bottom_up.Inputs) -> None:
    first, name = rows[0], rows[0]["name"]
    for row in rows:
        for column in (c for c in ("driver", "people") if row[c] != first[c]):
            reader.reject(row, column, f"differs from row {first.number}, of the same curve.")
        is_base_year = (row["parameter"], row["year"]) == ("base", energy.timeline.base_year)
        if row["year"] and row["parameter"] != "elasticity" and not is_base_year:
            reader.reject(row, "year", "only an elasticity can change with the year.")
    if given - {"base"} not in ({"elasticity"}, {"saturation", "speed"}):
        reader.reject(first, None, f'"{name}" needs an elasticity, or a saturation and a speed.')
    if name in ECONOMIC_DRIVERS:
        reader.reject(first, "name", f'"{name}" is the name of a driver.')
    elif name in energy.demands and "base" in given:
        reader.reject(first, None, f'"{name}" is a demand: its base is in the energy tables.')
    elif name not in energy.demands and "base" not in given:
        message = f"{unknown('demand', name, energy.demands)} Any other curve needs a base."
        reader.reject(first, "name", message)
