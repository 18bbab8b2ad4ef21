"""What a solved region builds, runs and stores, under its OSeMOSYS names."""

from dataclasses import dataclass

import numpy as np

from ..inputs import Inputs
from ..program import Floats, Program
from .schema import SLICE
from .translated import Translation


@dataclass(frozen=True)
class Decisions:
    """The last axis of each array is the model's years."""

    activity: dict[tuple[str, str], Floats]
    """By technology and mode: what is done in each slice."""
    new_capacity: dict[str, Floats]
    capacity: dict[str, Floats]
    new_storage: dict[str, Floats]
    levels: dict[str, Floats]
    """By storage: at the start of each season that has a slice, and at the end of the year."""


def decisions(t: Translation, inputs: Inputs, program: Program, solution: Floats) -> Decisions:
    from ..variables import Model  # Pyomo is slow to import, and bad input is told without it

    m, years = Model(inputs), list(t.region.years)
    for (variable, _), value in zip(m.columns(), solution, strict=True):
        variable.set_value(float(value), skip_validation=True)

    own_name = {renamed: name for name, renamed in t.names.technologies.items()}
    activity: dict[tuple[str, str], Floats] = {}
    for operation in m.operations:
        key = own_name[operation.technology.name], operation.mode
        by_slice = activity.setdefault(key, np.zeros((len(t.region.sets[SLICE]), len(years))))
        by_slice[:, years.index(operation.period)] = [v.value for v in m.activities(operation)]

    def by_year(measure: str, names: dict[str, str]) -> dict[str, Floats]:
        values, rows = program.measured(measure, solution)[:, 1:], list(inputs.technologies)
        return {own: values[rows.index(name)] for own, name in names.items()}  # after the base year

    storages = {own: name for own, name in t.names.storages.items() if name in inputs.technologies}
    moments = range(len(inputs.chronology.seasons) + 1)
    return Decisions(
        activity=activity,
        new_capacity=by_year("new_capacity", t.names.technologies),
        capacity=by_year("capacity", t.names.technologies),
        new_storage=by_year("new_capacity", storages),
        levels={
            own: np.array([[m.pyomo.level[name, y, n].value for y in years] for n in moments])
            for own, name in storages.items()
        },
    )
