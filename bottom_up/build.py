"""Builds the Pyomo model and compiles it to a Program."""

from collections.abc import Iterable

import numpy as np
import pyomo.core as pyo
from pyomo.common.errors import InfeasibleConstraintException
from pyomo.repn import generate_standard_repn
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat
from scipy import sparse

from .conflicts import Conflict, InfeasibleError, merged
from .formulation import Relation, relations, system_cost
from .inputs import Inputs
from .measures import attributes, coordinates, measures
from .policy import Policy
from .program import Integers, Label, Program
from .variables import Model

_ROUNDING = 1e-9


def build(inputs: Inputs, policy: Policy) -> Program:
    """The LP with the policy's rows. Demands, yearly caps and taxes are set when it is solved."""
    return build_each(inputs, [policy])[0]


def build_each(inputs: Inputs, policies: Iterable[Policy]) -> list[Program]:
    """The LP of each policy on the same tables."""
    return [_build(inputs, policy) for policy in policies]


def _build(inputs: Inputs, policy: Policy) -> Program:
    m = Model(inputs)
    labels, places = _add_constraints(m, policy)
    m.pyomo.system_cost = pyo.Objective(expr=system_cost(m))
    try:
        compiled = LinearStandardFormCompiler().write(
            m.pyomo, format=StandardFormFormat.MIXED_STANDARD_FORM
        )
    except InfeasibleConstraintException:  # a row's variables all have a coefficient of zero
        _refuse_broken((kind, _simplified(relation)) for kind, relation in relations(m, policy))
        raise

    # The compiler drops unused variables and orders the rest as it meets them. Undo both, so that
    # scenarios on the same tables have the same columns.
    variables, column_period = zip(*m.columns(), strict=True)
    column_of = {id(variable): column for column, variable in enumerate(variables)}
    kept = [column_of[id(variable)] for variable in compiled.columns]
    spread = sparse.csr_array(
        (np.ones(len(kept)), (np.arange(len(kept)), kept)), shape=(len(kept), len(variables))
    )
    bound = np.array(compiled.rhs, dtype=float)
    is_upper = np.array([row.bound_type for row in compiled.rows])  # 1 upper, -1 lower, 0 both
    rows = [row.constraint.index() - 1 for row in compiled.rows]
    distinct_places, row_places = np.unique([places[row] for row in rows], return_inverse=True)

    def columns_of(block: pyo.Var) -> Integers:
        columns = np.array([column_of[id(v)] for v in block.values()], dtype=np.int64)
        return columns.reshape(-1, len(inputs.timeline.periods))

    return Program(
        matrix=sparse.csc_array(compiled.A @ spread),
        cost=(compiled.c @ spread).toarray().ravel(),
        row_lower=np.where(is_upper > 0, -np.inf, bound),
        row_upper=np.where(is_upper < 0, np.inf, bound),
        row_labels=[labels[row] for row in rows],
        row_places=row_places,
        places=distinct_places.tolist(),
        column_period=np.array(column_period),
        demand_columns=columns_of(m.pyomo.demand),
        emitted_columns=columns_of(m.pyomo.emitted),
        measures=measures(m, column_of),
        coordinates=coordinates(inputs),
        attributes=attributes(inputs),
        foresight=inputs.foresight,
    )


def _add_constraints(m: Model, policy: Policy) -> tuple[list[Label], list[str]]:
    """The label and the place of each row. One with no variable is checked and left out."""
    m.pyomo.rows = pyo.ConstraintList()
    labels: list[Label] = []
    places, settled = [], []
    for kind, relation in relations(m, policy):
        index, lower, body, upper, place = relation
        if isinstance(body, int | float):
            settled.append((kind, relation))
        else:
            m.pyomo.rows.add(body == lower if lower == upper else (lower, body, upper))
            labels.append([kind, *index])
            places.append(place)
    _refuse_broken(settled)
    return labels, places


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
