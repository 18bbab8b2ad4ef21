"""The LP as plain arrays.

A `CompiledLP` is built once for a scenario's tables and constraints, and can be saved. An
`Instance` of that LP adds the demands, caps and taxes of one solve, and is what HiGHS receives.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ...data.arrays import Floats
from ...data.errors import InputError
from ...data.files import replacing
from ..policy import Policy, path_values

Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]
Label = list[Any]
"""A row's constraint, then its index: a name, the period, and whatever else tells it apart."""

PRICES = ("price", "slice_price", "reserve_price", "slice_reserve_price", "emission_price")
"""The results that come from duals."""
SOLVER_NOISE = 1e-9
"""A value of a solution that is smaller than this is reported as 0."""
_ARRAYS = (
    "cost",
    "row_lower",
    "row_upper",
    "row_places",
    "column_period",
    "demand_columns",
    "emitted_columns",
)
_PLAIN = ("row_labels", "places", "coordinates", "attributes", "foresight")


@dataclass(frozen=True)
class Instance:
    """Minimise cost @ x, with lower <= x <= upper and row_lower <= matrix @ x <= row_upper."""

    matrix: sparse.csc_array
    cost: Floats
    lower: Floats
    upper: Floats
    row_lower: Floats
    row_upper: Floats

    def rows_within(self, columns: Mask) -> Mask:
        """Return the rows that involve none but these columns."""
        return np.asarray(abs(self.matrix) @ ~columns == 0)

    def fixing(self, columns: Mask, values: Floats, checked: Mask | None = None) -> "Instance":
        """Return a copy with some columns fixed at `values`.

        A row that the fixed columns settle loses its bounds, as rounding may break them.
        `checked` narrows that to the rows which the values are already known to keep.
        """
        fixed = replace(
            self,
            lower=np.where(columns, values, self.lower),
            upper=np.where(columns, values, self.upper),
        )
        settled = self.rows_within(columns)
        return fixed.without(settled if checked is None else settled & checked)

    def without(self, rows: Mask) -> "Instance":
        """Return a copy in which some rows have no bounds."""
        return replace(
            self,
            row_lower=np.where(rows, -np.inf, self.row_lower),
            row_upper=np.where(rows, np.inf, self.row_upper),
        )

    def with_columns(self, matrix: sparse.csc_array, cost: Floats, upper: Floats) -> "Instance":
        """Return a copy with more columns, each from 0 to `upper`, after the present columns."""
        return replace(
            self,
            matrix=sparse.hstack([self.matrix, matrix], format="csc"),
            cost=np.append(self.cost, cost),
            lower=np.append(self.lower, np.zeros(matrix.shape[1])),
            upper=np.append(self.upper, upper),
        )

    def with_slacks(self, rows: Mask) -> "Instance":
        """Return the instance that minimises the sum of the amounts by which `rows` are missed."""
        slack = sparse.eye_array(len(rows), format="csc")[:, np.flatnonzero(rows)]
        cost, upper = np.ones(slack.shape[1]), np.full(slack.shape[1], np.inf)
        free = replace(self, cost=np.zeros(len(self.cost)))
        return free.with_columns(slack, cost, upper).with_columns(-slack, cost, upper)

    def with_bounds_as_rows(self, columns: Integers) -> "Instance":
        """Return a copy in which the upper bounds of `columns` are rows, after the present rows."""
        rows, upper = sparse.eye_array(len(self.upper), format="csr")[columns], self.upper.copy()
        upper[columns] = np.inf
        return replace(
            self,
            matrix=sparse.vstack([self.matrix, rows], format="csc"),
            upper=upper,
            row_lower=np.append(self.row_lower, np.full(len(columns), -np.inf)),
            row_upper=np.append(self.row_upper, self.upper[columns]),
        )


@dataclass(frozen=True)
class Measure:
    """A result that is linear in the solution: matrix @ [solution, 1], flattened over `dims`."""

    dims: tuple[str, ...]
    unit: str
    matrix: sparse.csc_array


@dataclass(frozen=True)
class CompiledLP:
    """The LP's rows and costs, with the labels and measures that turn a solution into results."""

    matrix: sparse.csc_array
    cost: Floats
    row_lower: Floats
    row_upper: Floats
    row_labels: list[Label]
    row_places: Integers
    """For each row, the index in `places` of the table rows behind the row."""
    places: list[str]
    column_period: Integers
    demand_columns: Integers
    """The column of each demand in each period."""
    emitted_columns: Integers
    """The column of each emission in each period."""
    measures: Mapping[str, Measure]
    coordinates: Mapping[str, list[Any]]
    """The labels along each dimension of the results."""
    attributes: Mapping[str, tuple[str, list[Any]]]
    """The results' extra coordinates, such as each technology's sector."""
    foresight: int | None

    @property
    def weights(self) -> Floats:
        """Return each period's weight in the objective: the sum of its years' discount factors."""
        return np.array(self.attributes["weight"][1])

    @property
    def emission_rows(self) -> Integers:
        """Return the row of each emission's balance in each period."""
        rows = [row for row, label in enumerate(self.row_labels) if label[0] == "emission_balance"]
        return np.reshape(rows, self.emitted_columns.shape).astype(np.int64)

    def present_costs(self, after: int = 0) -> Floats:
        """Return each column's present cost in the periods after a year, then the constant."""
        chosen = np.array(self.coordinates["component"]) != "existing_annuity"
        weights = self.weights * (np.array(self.coordinates["year"]) > after)
        by_technology = np.tile(weights, len(self.coordinates["technology"]))
        return np.asarray(np.outer(chosen, by_technology).ravel() @ self.measures["cost"].matrix)

    def present_cost(self, solution: Floats) -> float:
        """Return a solution's present cost, without taxes on emissions."""
        return float((self.present_costs() * np.append(solution, 1.0)).sum())

    def measured(self, name: str, solution: Floats) -> Floats:
        """Return a measure of a solution, with an axis for each of the measure's dimensions."""
        measure = self.measures[name]
        cleaned = np.append(np.where(abs(solution) < SOLVER_NOISE, 0.0, solution), 1.0)
        shape = [len(self.coordinates[dim]) for dim in measure.dims]
        return np.asarray(measure.matrix @ cleaned).reshape(shape)

    def save(self, path: Path) -> None:
        """Write the LP to a NumPy archive, which `open` reads."""
        matrices = {"": self.matrix} | {name: m.matrix for name, m in self.measures.items()}
        arrays: dict[str, Any] = {name: getattr(self, name) for name in _ARRAYS}
        for name, matrix in matrices.items():
            for part in ("data", "indices", "indptr", "shape"):
                arrays[f"{name}.{part}"] = getattr(matrix, part)
        header = {name: getattr(self, name) for name in _PLAIN}
        header["measures"] = {name: [m.dims, m.unit] for name, m in self.measures.items()}
        arrays["header"] = np.frombuffer(json.dumps(header).encode(), dtype=np.uint8)
        with replacing(path) as temporary:
            np.savez_compressed(temporary, **arrays)

    @classmethod
    def open(cls, path: Path) -> "CompiledLP":
        with np.load(path) as arrays:

            def matrix(name: str) -> sparse.csc_array:
                parts = tuple(arrays[f"{name}.{part}"] for part in ("data", "indices", "indptr"))
                return sparse.csc_array(parts, shape=tuple(arrays[f"{name}.shape"]))

            header = json.loads(arrays["header"].tobytes())
            measures = {
                name: Measure(tuple(dims), unit, matrix(name))
                for name, (dims, unit) in header.pop("measures").items()
            }
            vectors = {name: arrays[name] for name in _ARRAYS}
            return cls(matrix=matrix(""), measures=measures, **vectors, **header)


def instance_of(lp: CompiledLP, policy: Policy, demands: Floats) -> Instance:
    """Return the LP with a policy's caps and taxes, and `demands` by demand and period."""
    count = len(lp.cost)
    instance = Instance(
        matrix=lp.matrix,
        cost=lp.cost.copy(),
        lower=np.zeros(count),
        upper=np.full(count, np.inf),
        row_lower=lp.row_lower,
        row_upper=lp.row_upper,
    )
    periods = lp.coordinates["year"]
    for demand, period in np.argwhere(~(np.isfinite(demands) & (demands >= 0))):
        name = lp.coordinates["demand"][demand]
        raise InputError(f'The demand "{name}" in {periods[period]} is missing or negative.')
    instance.lower[lp.demand_columns] = instance.upper[lp.demand_columns] = demands
    instance.lower[lp.emitted_columns] = -np.inf
    weights = dict(zip(periods, lp.weights, strict=True))
    for emission, row in zip(lp.coordinates["emission"], lp.emitted_columns, strict=True):
        column = dict(zip(periods, row, strict=True))
        for period, cap in path_values(policy.caps.get(emission, {}), periods).items():
            instance.upper[column[period]] = cap
        for period, tax in path_values(policy.taxes.get(emission, {}), periods).items():
            instance.cost[column[period]] = weights[period] * tax
    return instance
