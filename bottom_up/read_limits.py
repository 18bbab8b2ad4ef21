"""Reads the limits that hold in every scenario: growth, retrofits and user constraints."""

from collections.abc import Mapping
from dataclasses import replace

from ..data.reader import Row, place_of
from ..data.schema import SHARE, Quantity, Table
from ..data.series import Series, group_rows, series_of
from . import tables
from .catalogue import activity_unit, capacity_unit, shared_unit
from .context import Context
from .inputs import GrowthLimit, Limit, Retrofit
from .policy import Constraint
from .resolving import constraint_quantity, resolve
from .technology import Technology


def read_growth_limits(context: Context) -> tuple[GrowthLimit, ...]:
    def quantity(row: Row) -> Quantity:
        unit_of = capacity_unit if row["quantity"] == "capacity" else activity_unit
        level = Quantity(shared_unit(context.members(row), unit_of), 0)
        return {"seed": level, "max_growth": Quantity("1", 0, 2)}.get(row["parameter"], SHARE)

    rows = context.read(tables.GROWTH_LIMITS, quantity)
    limits = []
    for (name, measured), own in group_rows(
        rows, lambda r: (r["technology"], r["quantity"])
    ).items():
        parameters = group_rows(own, lambda row: str(row["parameter"]))
        members = tuple(member.name for member in context.members(own[0]))
        paths = {key: series_of(context.reader, group) for key, group in parameters.items()}
        limits.append(GrowthLimit(name, measured, members, paths, place_of(own)))
    return tuple(limits)


def read_retrofits(
    context: Context, technologies: Mapping[str, Technology]
) -> tuple[Retrofit, ...]:
    catalogue = context.catalogue

    def quantity(row: Row) -> Quantity:
        host = shared_unit(catalogue.members[row["host"]], capacity_unit)
        own = shared_unit(context.members(row), capacity_unit)
        return Quantity(f"({host})/({own})", positive=True)

    rows = context.read(
        tables.RETROFITS, quantity, technology=catalogue.technologies, host=catalogue.members
    )
    retrofits = []
    taken: dict[str, Row] = {}
    for name, own in group_rows(rows, lambda row: str(row["host"])).items():
        hosts = tuple(member.name for member in catalogue.members[name])
        for host in hosts:
            if (other := taken.setdefault(host, own[0])) is not own[0]:
                message = f'shares "{host}" with the host of row {other.number}. Use one name.'
                context.reader.reject(own[0], "host", message)
            elif "early_retirement" not in technologies[host].parameters:
                message = f'"{host}" needs an early_retirement rate: a retrofit closes it.'
                context.reader.reject(own[0], "host", message)
        for row in (row for row in own if row["technology"] in hosts):
            context.reader.reject(row, "host", "includes the retrofit itself.")
        takes = {row["technology"]: row["value"] for row in own}
        retrofits.append(Retrofit(name, hosts, takes, place_of(own)))
    return tuple(retrofits)


def free_to_close(
    technologies: Mapping[str, Technology], retrofits: tuple[Retrofit, ...]
) -> dict[str, Technology]:
    """A retrofit that could not close with its host could never be built on an old one."""
    freed = dict(technologies)
    for retrofit in retrofits:
        for name in retrofit.host_capacity:
            freed[name] = replace(
                freed[name],
                parameters={**freed[name].parameters, "early_retirement": Series.constant(1.0)},
                places={**freed[name].places, "early_retirement": retrofit.place},
            )
    return freed


def read_constraints(context: Context, table: Table) -> tuple[Limit, ...]:
    names_in = context.catalogue.names_in

    def quantity(row: Row) -> Quantity:
        of, share_of = names_in(row["of"]), names_in(row["share_of"])
        return constraint_quantity(context.catalogue, row["quantity"], of, share_of)

    limits = []
    rows = context.read(table, quantity)
    for name, path in group_rows(rows, lambda row: str(row["name"])).items():
        first = path[0]
        for column in ("quantity", "of", "share_of", "sense", "until"):
            for row in (row for row in path if row[column] != first[column]):
                message = f"differs from row {first.number}, which has the same name."
                context.reader.reject(row, column, message)
        constraint = Constraint(
            name=name,
            quantity=first["quantity"],
            of=names_in(first["of"]),
            share_of=names_in(first["share_of"]),
            sense=first["sense"],
            path={row["year"]: row["value"] for row in path},
            unit=quantity(first).unit,
            until=first["until"] or None,
        )
        try:
            limit = resolve(context.catalogue, context.timeline.periods, constraint)
            limits.append(replace(limit, place=place_of(path)))
        except ValueError as error:
            context.reader.reject(first, None, str(error))
    return tuple(limits)
