"""Builds the Pyomo model and compiles it to a Program."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyomo.core as pyo
from pyomo.common.errors import InfeasibleConstraintException
from pyomo.common.gc_manager import PauseGC
from pyomo.repn import generate_standard_repn
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat
from scipy import sparse

from .conflicts import Conflict, InfeasibleError, merged
from .formulation import Relation, policy_relations, system_cost, table_relations
from .formulation.relation import FREE
from .inputs import Inputs
from .measures import attributes, coordinates, measures
from .policy import Policy
from .program import Floats, Integers, Label, Program
from .resolving import policy_limits
from .variables import Expression, Model

_ROUNDING = 1e-9


class _Rows(NamedTuple):
    """A compiled block of the model."""

    matrix: sparse.csc_array
    cost: Floats
    lower: Floats
    upper: Floats
    labels: list[Label]
    places: list[str]


def build(inputs: Inputs, policy: Policy) -> Program:
    """The LP with the policy's rows. Demands, yearly caps and taxes are set when it is solved."""
    return build_each(inputs, [policy])[0]


def build_each(inputs: Inputs, policies: Iterable[Policy]) -> list[Program]:
    """The LP of each policy. The rows of the tables, which are nearly all, are built once."""
    with PauseGC():  # it would search the growing model again and again, and find nothing
        return _programs(inputs, list(policies))


def _programs(inputs: Inputs, policies: Sequence[Policy]) -> list[Program]:
    limits = [policy_limits(inputs, policy) for policy in policies]
    m = Model(inputs)
    variables, column_period = zip(*m.columns(), strict=True)
    column_of = {id(variable): column for column, variable in enumerate(variables)}

    def columns_of(block: pyo.Var) -> Integers:
        columns = np.array([column_of[id(v)] for v in block.values()], dtype=np.int64)
        return columns.reshape(-1, len(inputs.timeline.periods))

    tables = _compiled(m, column_of, table_relations(m), system_cost(m))
    shared: dict[str, Any] = {
        "cost": tables.cost,
        "column_period": np.array(column_period),
        "demand_columns": columns_of(m.pyomo.demand),
        "emitted_columns": columns_of(m.pyomo.emitted),
        "measures": measures(m, column_of),
        "coordinates": coordinates(inputs),
        "attributes": attributes(inputs),
        "foresight": inputs.foresight,
    }
    return [
        Program(**_stacked(tables, _compiled(m, column_of, policy_relations(m, *own))), **shared)
        for own in zip(policies, limits, strict=True)
    ]


def _stacked(tables: _Rows, own: _Rows) -> dict[str, Any]:
    places = sorted({*tables.places, *own.places})
    numbers = {place: number for number, place in enumerate(places)}
    return {
        "matrix": sparse.vstack([tables.matrix, own.matrix], format="csc"),
        "row_lower": np.append(tables.lower, own.lower),
        "row_upper": np.append(tables.upper, own.upper),
        "row_labels": tables.labels + own.labels,
        "row_places": np.array([numbers[p] for p in tables.places + own.places], dtype=np.int64),
        "places": places,
    }


def _compiled(
    m: Model,
    column_of: Mapping[int, int],
    relations: Iterable[tuple[str, Relation]],
    cost: Expression = 0,
) -> _Rows:
    """A row with no variable is checked and left out."""
    given = list(relations)
    _refuse_broken(given)
    rows = [row for row in given if not isinstance(row[1].body, int | float)]
    m.pyomo.part = block = pyo.Block()
    block.rows = pyo.Constraint(range(len(rows)), rule=lambda _, n: _constraint(rows[n][1]))
    block.cost = pyo.Objective(expr=cost)
    try:
        compiled = LinearStandardFormCompiler().write(
            block, format=StandardFormFormat.MIXED_STANDARD_FORM
        )
    except InfeasibleConstraintException:  # a row's variables all have a coefficient of zero
        m.pyomo.del_component(block)  # Pyomo allows such a row no rounding, so it is checked here
        return _compiled(m, column_of, ((kind, _simplified(row)) for kind, row in rows), cost)

    # The compiler drops unused variables and orders the rest as it meets them. Undo both, so that
    # scenarios on the same tables have the same columns.
    kept = [column_of[id(variable)] for variable in compiled.columns]
    spread = sparse.csr_array(
        (np.ones(len(kept)), (np.arange(len(kept)), kept)), shape=(len(kept), len(column_of))
    )
    bound = np.array(compiled.rhs, dtype=float)
    is_upper = np.array([row.bound_type for row in compiled.rows])  # 1 upper, -1 lower, 0 both
    rows = [rows[row.constraint.index()] for row in compiled.rows]
    m.pyomo.del_component(block)
    return _Rows(
        matrix=sparse.csc_array(compiled.A @ spread),
        cost=(compiled.c @ spread).toarray().ravel(),
        lower=np.where(is_upper > 0, -np.inf, bound),
        upper=np.where(is_upper < 0, np.inf, bound),
        labels=[[kind, *relation.key] for kind, relation in rows],
        places=[relation.place for _, relation in rows],
    )


def _constraint(relation: Relation) -> Expression:
    _, lower, body, upper, _ = relation
    if lower == upper:
        return body == lower
    if lower == -FREE:
        return body <= upper
    return body >= lower if upper == FREE else (lower, body, upper)


def _simplified(relation: Relation) -> Relation:
    terms = generate_standard_repn(relation.body)
    return relation._replace(body=float(terms.constant)) if terms.is_constant() else relation


def _refuse_broken(rows: Iterable[tuple[str, Relation]]) -> None:
    broken = [
        Conflict(kind, str(index[0]), (int(index[1]),), place, missed)
        for kind, (index, lower, body, upper, place) in rows
        if isinstance(body, int | float) and (missed := max(lower - body, body - upper)) > _ROUNDING
    ]
    if broken:
        heading = "The energy model is infeasible. Nothing that these name can be changed then:"
        raise InfeasibleError(heading, merged(broken))
