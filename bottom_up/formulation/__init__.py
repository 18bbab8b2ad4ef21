"""The objective and the constraints, by topic. Their docstrings make docs/formulation.md."""

from collections.abc import Iterable, Iterator

from ..inputs import Limit
from ..policy import Policy
from ..variables import Model
from . import balances, capacity, limits, storage
from .costs import system_cost
from .relation import Relation

__all__ = ["Relation", "policy_relations", "system_cost", "table_relations"]

OF_TABLES = (
    balances.commodity_balance,
    balances.flexible_demand,
    capacity.capacity_limit,
    capacity.min_utilisation,
    capacity.early_retirement,
    capacity.retrofit_limit,
    capacity.peak_reserve,
    capacity.pooled_reserve,
    storage.storage_balance,
    storage.storage_level,
    storage.storage_rate,
    limits.max_activity,
    limits.base_year_activity,
    limits.growth_limit,
    limits.quota,
)
OF_POLICY = (balances.emission_balance, balances.emission_budget)


def table_relations(m: Model) -> Iterator[tuple[str, Relation]]:
    """The rows that are the same under every policy, each with the name of its constraint."""
    for constraint in OF_TABLES:
        yield from ((constraint.__name__, relation) for relation in constraint(m))
    yield from (("user_constraint", r) for r in limits.user_constraint(m, m.inputs.limits))


def policy_relations(
    m: Model, policy: Policy, asked: Iterable[Limit]
) -> Iterator[tuple[str, Relation]]:
    """The rest. `asked` are the policy's constraints. Rows that not every policy has come last."""
    for constraint in OF_POLICY:
        yield from ((constraint.__name__, relation) for relation in constraint(m, policy))
    yield from (("scenario_constraint", r) for r in limits.user_constraint(m, asked))
