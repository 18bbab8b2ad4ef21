"""Limits on totals: supply steps, the base year, growth, quotas and users' constraints."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

from ..inputs import Limit
from .variables import FREE, Model, Relation


def max_activity(m: Model) -> Iterator[Relation]:
    """A technology's activity stays within its `max_activity`, such as the width of a supply step.

    activity <= max_activity
    """
    for name, technology in m.inputs.technologies.items():
        for period in m.timeline.periods if "max_activity" in technology.parameters else ():
            activity = m.total("activity", (name,), period)
            width = technology.parameter("max_activity", period)
            place = technology.places["max_activity"]
            yield Relation((name, period), -FREE, activity, width, place)


def base_year_activity(m: Model) -> Iterator[Relation]:
    """In the base year, a technology with observed flows runs as observed.

    activity = observed flow / flow per unit of activity
    """
    base_year = m.timeline.base_year
    for name, technology in m.inputs.technologies.items():
        for operation in m.operations_of([name], base_year) if technology.base_activity else ():
            observed = technology.base_activity.get(operation.mode, 0.0)
            index, place = (name, base_year, operation.mode), technology.places["base_year"]
            yield Relation(index, observed, m.activity(operation), observed, place)


def growth_limit(m: Model) -> Iterator[Relation]:
    """Capacity or activity changes no faster than a yearly rate.

    before * (1 - max_decline) ** years <= now <= before * (1 + max_growth) ** years + seed
    """
    for limit in m.inputs.growth_limits:
        for earlier, period in pairwise(m.timeline.periods):
            before, now = (
                m.total(limit.quantity, limit.technologies, p) for p in (earlier, period)
            )
            given = {name: path(period) for name, path in limit.parameters.items()}
            index = (limit.name, period, limit.quantity)
            if "max_growth" in given or "seed" in given:
                excess = now - before * (1 + given.get("max_growth", 0.0)) ** (period - earlier)
                seed = given.get("seed", 0.0)
                yield Relation((*index, "max_growth"), -FREE, excess, seed, limit.place)
            if "max_decline" in given:
                least = before * (1 - given["max_decline"]) ** (period - earlier)
                yield Relation((*index, "max_decline"), 0, now - least, FREE, limit.place)


def quota(m: Model) -> Iterator[Relation]:
    """The certificates earned on output cover the certificates owed, after the base year.

        sum(earns * output) >= sum(owes * output)

    A renewable target of 30% has renewable power earn 1, and all power owe 0.3.
    """
    for rule in m.inputs.quotas:
        for period in m.timeline.periods[1:]:
            amounts = [(c, amount) for c in rule.certificates if (amount := c.amount(period))]
            if any(c.are_owed for c, _ in amounts):
                spare = sum(
                    (-amount if c.are_owed else amount) * op.outputs[c.commodity] * m.activity(op)
                    for c, amount in amounts
                    for op in m.makers(c.commodity, period)
                    if op.technology.name in c.technologies
                )
                yield Relation((rule.name, period), 0, spare, FREE, rule.place)


def user_constraint(m: Model, limits: Iterable[Limit]) -> Iterator[Relation]:
    """A total keeps a floor, ceiling or level from `constraints.csv`, `history.csv` or a scenario.

    total, or total / total of share_of, or energy input / activity  (>=, <=, =)  value
    """
    for limit in limits:
        for period, value in limit.values.items():
            if limit.quantity == "energy_intensity":
                total = m.energy_input(limit.technologies, period)
                allowed = value * m.total("activity", limit.technologies, period)
            else:
                total = m.total(limit.quantity, limit.technologies, period)
                whole = m.total(limit.quantity, limit.share_of, period) if limit.share_of else 1
                allowed = value * whole
            lower = -FREE if limit.sense == "at_most" else 0
            upper = FREE if limit.sense == "at_least" else 0
            yield Relation((limit.name, period), lower, total - allowed, upper, limit.place)
