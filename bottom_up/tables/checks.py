"""Checks across the tables: that technologies are complete, and every demand has a source."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ...data.reader import Reader
from ..fleets import Operation, fleets
from ..inputs import Chronology, Inputs, Technology
from . import schema
from .structure import Context

_MOST_LINKS = 6


def check_technologies(
    context: Context, technologies: Mapping[str, Technology], chronology: Chronology
) -> None:
    """Reject each technology that lacks a parameter, and each reservoir that can have no level."""
    reader, slices = context.reader, context.timeline.seasons
    for technology in technologies.values():
        _check_complete(reader, technology)
    reservoirs = [technology for technology in technologies.values() if technology.is_reservoir]
    held = Counter(reservoir.output for reservoir in reservoirs)
    for reservoir in reservoirs:
        if fault := _reservoir_fault(context, reservoir, held[reservoir.output]):
            reader.reject_table(schema.TECHNOLOGIES, f'the reservoir "{reservoir.name}" {fault}')
    if reservoirs:
        reader.require_rows(schema.CHRONOLOGY, "slice", slices)
        for name, paths in (("length", chronology.lengths), ("days", chronology.days)):
            for slice_ in (slice_ for slice_ in slices if slice_ not in paths):
                reader.reject_table(schema.DURATIONS, f'"{slice_}" has no {name}.')


def _check_complete(reader: Reader, technology: Technology) -> None:
    name = technology.name
    for parameter in ("lifetime", "capacity_to_activity") if technology.capacity_unit else ():
        if parameter not in technology.parameters:
            reader.reject_table(schema.PARAMETERS, f'"{name}" has capacity but no {parameter}.')
    if technology.removals and not technology.emissions & {r.emission for r in technology.removals}:
        reader.reject_table(schema.REMOVALS, f'"{name}" emits nothing of what it captures.')


def _reservoir_fault(context: Context, reservoir: Technology, holders: int) -> str | None:
    content = context.commodities[reservoir.output]
    if reservoir.capacity_unit != reservoir.unit:
        return f'needs the capacity_unit "{reservoir.unit}", that of what it holds.'
    if reservoir.flows:
        return "cannot have flows. Give them to the technologies that fill and draw on it."
    if holders > 1:
        return f'is not the only one that holds "{content.name}". Give each its own commodity.'
    is_demanded = content.kind == "demand" or content.flexible_demand
    if content.timing != "slice" or is_demanded or content.surplus_is_free:
        return f'needs "{content.name}" to be balanced by slice, with no demand or free surplus.'
    return None


class _Step(NamedTuple):
    """An operation without its amounts. Most vintages of a technology are the same step."""

    needs: frozenset[str]
    outputs: frozenset[str]
    is_source: bool

    @classmethod
    def of(cls, operation: Operation) -> "_Step":
        needs, outputs = frozenset(_needs(operation.inputs)), frozenset(operation.outputs)
        return cls(needs, outputs, _is_source(operation))


def unsupplied_demands(inputs: Inputs) -> Iterator[str]:
    """Describe each demand that no chain of technologies supplies, and where its chain breaks."""
    by_period: dict[int, list[Operation]] = defaultdict(list)
    for fleet in fleets(inputs):
        if fleet.technology.parameter("max_activity", fleet.period, 1.0):
            by_period[fleet.period] += fleet.operations
    # A reservoir may hold what it began with, or what was made in an earlier year.
    held = {reservoir.output for reservoir in inputs.reservoirs}
    supplied = {period: _supplied(by_period[period], held) for period in inputs.timeline.periods}
    for name, commodity in inputs.commodities.items():
        paths = [path for path in (inputs.demands.get(name), commodity.flexible_demand) if path]
        wanted = (period for period in supplied if any(path(period) for path in paths))
        if lacking := [period for period in wanted if name not in supplied[period]]:
            reason = _broken_link(name, by_period[lacking[0]], supplied[lacking[0]])
            yield (
                f"{commodity.place}: no chain of technologies supplies "
                f'"{name}" in {", ".join(map(str, lacking))}: {reason}'
            )


def _supplied(operations: Sequence[Operation], held: set[str]) -> set[str]:
    """Return the commodities that derive from a source, and whose inputs can all be made.

    So a mine may use the power made from its coal, but a battery is no supply of its own charge.
    """
    steps = {_Step.of(operation) for operation in operations}
    supplied = held.union(*(step.outputs for step in steps))
    while True:
        reached = _reached([step for step in steps if step.needs <= supplied], held)
        if reached == supplied:
            return supplied
        supplied = reached


def _reached(steps: Sequence[_Step], held: set[str]) -> set[str]:
    """Return the commodities that some chain of steps links to a source or a reservoir."""
    reached = held
    while True:
        fed = (step for step in steps if step.is_source or not step.needs.isdisjoint(reached))
        made = held.union(*(step.outputs for step in fed))
        if made == reached:
            return reached
        reached = made


def _needs(inputs: Mapping[str, float]) -> set[str]:
    return {commodity for commodity, amount in inputs.items() if amount > 0}


def _is_source(operation: Operation) -> bool:
    """Tell whether an operation needs no input, is a primary supply, or breeds its input."""
    needs = _needs(operation.inputs)
    if not needs or operation.technology.role in ("domestic", "import"):
        return True
    return any(operation.outputs.get(name, 0.0) > operation.inputs[name] for name in needs)


def _broken_link(commodity: str, operations: Sequence[Operation], supplied: set[str]) -> str:
    """Describe the chain from a commodity back to the first input that cannot be supplied."""
    links: list[str] = []
    seen = {commodity}
    while len(links) < _MOST_LINKS:
        maker = next((op for op in operations if commodity in op.outputs), None)
        if maker is None:
            return "".join(links) + f'nothing that makes "{commodity}" stands or can be built then.'
        commodity = min(_needs(maker.inputs) - supplied)
        links.append(f'"{maker.technology.name}" needs "{commodity}", and ')
        if commodity in seen:
            return "".join(links) + "that is a loop with no source."
        seen.add(commodity)
    return "".join(links) + "that cannot be supplied either."
