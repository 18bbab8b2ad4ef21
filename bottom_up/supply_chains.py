"""Traces every demand back to a source, before anything is solved."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from .inputs import Inputs
from .operations import Operation, fleets

_MOST_LINKS = 6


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
    """Each demand that no chain of technologies can supply, with where its chain breaks."""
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
    """What can be made from inputs that can all be made, and derives from some source.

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
    """Whether it gives more than it takes, as far as can be told."""
    needs = _needs(operation.inputs)
    if not needs or operation.technology.role in ("domestic", "import"):
        return True
    return any(operation.outputs.get(name, 0.0) > operation.inputs[name] for name in needs)


def _broken_link(commodity: str, operations: Sequence[Operation], supplied: set[str]) -> str:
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
