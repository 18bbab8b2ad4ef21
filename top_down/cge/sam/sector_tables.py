"""The CGE's tables by sector, derived from the shipped figures by industry division."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ....data.arrays import Floats
from ....data.errors import InputError
from ....data.reader import Row
from ....data.reader.schema import Column, Table
from .. import tables
from ..accounts import HOUSEHOLDS
from .concordance import Concordance, parse_divisions, read_shipped
from .input_output import InputOutput
from .ledger import Line

_DIVISION = Column("division")
_COLUMNS = {
    tables.ENERGY_GOODS.name: (_DIVISION, Column("role")),
    tables.FEEDSTOCK.name: (_DIVISION, Column("user")),
    tables.EMISSIONS.name: (Column("fuel"), _DIVISION),
    tables.EQUIPMENT.name: (Column("buyer", optional=True), _DIVISION),
    tables.EMPLOYMENT.name: (_DIVISION,),
}


class _Totals:
    """Figures added up by key, each with the sources that went into it."""

    def __init__(self) -> None:
        self.values: dict[tuple[str, ...], float] = defaultdict(float)
        self._sources: dict[tuple[str, ...], dict[str, None]] = defaultdict(dict)

    def add(self, key: tuple[str, ...], value: float, source: str) -> None:
        if value:
            self.values[key] += value
            self._sources[key][source] = None

    def lines(self, unit: str, digits: int, remark: str = "") -> list[Line]:
        return [
            [*key, f"{value:.{digits}g}", unit, "; ".join(self._sources[key]) + remark]
            for key, value in self.values.items()
        ]


class SectorTables:
    """The sectors' energy goods, feedstock, emissions, equipment and employment."""

    def __init__(self, table: InputOutput, concordance: Concordance) -> None:
        self._table, self._concordance = table, concordance
        self._sectors, self._grouping = concordance.sectors, concordance.grouping
        self._energy = [(row, self._members(row)) for row in _by_division(tables.ENERGY_GOODS)]
        self._roles = dict(self._find_roles())

    def lines(self, co2: Row) -> dict[str, list[Line]]:
        """Return the rows of each table, by its name. `co2` is the national total."""
        return {
            tables.ENERGY_GOODS.name: [
                [good, self._roles[good]["role"], "1", self._roles[good]["source"]]
                for good in self._sectors
                if good in self._roles
            ],
            tables.FEEDSTOCK.name: self._feedstock(),
            tables.EMISSIONS.name: self._emissions(co2),
            tables.EQUIPMENT.name: self._equipment(),
            tables.EMPLOYMENT.name: self._employment(),
        }

    def notes(self) -> Iterator[str]:
        """Warn of each sector that holds some energy but is mostly something else."""
        for row, members in self._energy:
            for sector, _ in self._by_sector(members):
                if sector not in self._roles or self._roles[sector]["role"] != row["role"]:
                    yield (
                        f"{sector} holds {row['role']} but is mostly something else, so the CGE "
                        "cannot substitute for that energy. Give it a sector of its own."
                    )

    def _find_roles(self) -> Iterator[tuple[str, Row]]:
        """Yield the energy goods: the sectors in which one role has over half of the output."""
        output = self._table.output
        for row, members in self._energy:
            shares = self._grouping @ (self._with_role(row["role"]) * output)
            shares /= np.maximum(self._grouping @ output, 1e-300)
            for sector, _ in self._by_sector(members):
                if shares[self._sectors.index(sector)] > 0.5:
                    yield sector, row

    def _feedstock_flows(self) -> Iterator[tuple[Row, Floats]]:
        """Yield each rule, and the (product, user) purchases that it counts as feedstock."""
        for row in _by_division(tables.FEEDSTOCK):
            pairs = np.outer(self._members(row), self._members(row, "user"))
            yield row, row["value"] * pairs * self._table.intermediate

    def _feedstock(self) -> list[Line]:
        totals, grouping = _Totals(), self._grouping
        bought = grouping @ self._table.intermediate @ grouping.T
        for row, flows in self._feedstock_flows():
            summed = grouping @ flows @ grouping.T
            for good, user in zip(*np.nonzero(summed), strict=True):
                if self._sectors[good] in self._roles:
                    key = self._sectors[good], self._sectors[user]
                    totals.add(key, summed[good, user] / bought[good, user], row["source"])
        return totals.lines("1", 6)

    def _emissions(self, national: Row) -> list[Line]:
        """Share each division's CO2 from a fuel among its products, by what they buy to burn."""
        totals, table, rows = _Totals(), self._table, _by_division(tables.EMISSIONS)
        scale = national["value"] / sum(row["value"] for row in rows)
        burnt = table.intermediate - sum(flows for _, flows in self._feedstock_flows())
        at_home = {
            self._roles[good]["role"]
            for good, _ in self._by_sector(table.households)
            if good in self._roles
        }
        for row in rows:
            fuel, co2 = row["fuel"], scale * row["value"]
            if row["division"] == HOUSEHOLDS:
                key = fuel if fuel in at_home else tables.OTHER_FUEL, HOUSEHOLDS
                totals.add(key, co2, row["source"])
                continue
            weights = [self._with_role(fuel) @ flows for flows in (burnt, table.intermediate)]
            for sector, share in self._shares(row, [*weights, table.output]):
                totals.add((fuel, sector), share * co2, row["source"])
        remark = f", scaled to the Energy Institute's total for {national['year']}"
        return totals.lines("Mt", 6, remark)

    def _equipment(self) -> list[Line]:
        totals = _Totals()
        for row in _by_division(tables.EQUIPMENT):
            for good, share in self._shares(row, [self._table.output]):
                totals.add((row["buyer"], good), share * row["value"], row["source"])
        return totals.lines("1", 9)

    def _employment(self) -> list[Line]:
        totals = _Totals()
        for row in _by_division(tables.EMPLOYMENT):
            for sector, share in self._shares(row, [self._table.wages]):
                totals.add((sector,), share * row["value"], row["source"])
        return totals.lines("million person", 6)

    def _shares(self, row: Row, weights: Sequence[Floats]) -> list[tuple[str, float]]:
        """Return each sector's share of a row's divisions, by the first non-zero weights."""
        for weight in weights:
            if total := (members := self._members(row) * weight).sum():
                return self._by_sector(members / total)
        raise InputError(
            f"no product with output and wages is in division {row['division']}, which "
            f'{row.place} needs. Check the concordance\'s column "division".'
        )

    def _by_sector(self, by_product: Floats) -> list[tuple[str, float]]:
        amounts = zip(self._sectors, self._grouping @ by_product, strict=True)
        return [(sector, float(amount)) for sector, amount in amounts if amount]

    def _members(self, row: Row, column: str = "division") -> Floats:
        return self._concordance.within(parse_divisions(row[column]))

    def _with_role(self, role: str) -> Floats:
        """Return 1 for each product that is this kind of energy and nothing else."""
        rows = (row for row, _ in self._energy if row["role"] == role)
        divisions = frozenset().union(*(parse_divisions(row["division"]) for row in rows))
        return np.array([float(own <= divisions) for own in self._concordance.divisions])


def _by_division(table: Table) -> tuple[Row, ...]:
    """Read the shipped figures by division for the CGE's table of the same name."""
    return read_shipped(replace(table, columns=_COLUMNS[table.name], key=(), optional=False))
