"""The compiled LP: plain arrays that a round can load and solve without Pyomo."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..data.files import replacing

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Label = list[Any]
"""A row's constraint, then its index: a name, the period, and whatever else tells it apart."""

PRICES = ("price", "slice_price", "reserve_price", "slice_reserve_price", "emission_price")
"""The results that come from duals."""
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
_SOLVER_NOISE = 1e-9


@dataclass(frozen=True)
class Measure:
    """A result that is linear in the solution: matrix @ [solution, 1], flattened over `dims`."""

    dims: tuple[str, ...]
    unit: str
    matrix: sparse.csc_array


@dataclass(frozen=True)
class Program:
    """Minimise cost @ x, with row_lower <= matrix @ x <= row_upper."""

    matrix: sparse.csc_array
    cost: Floats
    row_lower: Floats
    row_upper: Floats
    row_labels: list[Label]
    row_places: Integers
    """For each row, which of `places` holds the rows of the tables behind it."""
    places: list[str]
    column_period: Integers
    demand_columns: Integers
    """By demand and period."""
    emitted_columns: Integers
    """By emission and period."""
    measures: Mapping[str, Measure]
    coordinates: Mapping[str, list[Any]]
    """The labels along each dimension of the results."""
    attributes: Mapping[str, tuple[str, list[Any]]]
    """What else is known along a dimension, such as each technology's sector."""
    foresight: int | None

    @property
    def weights(self) -> Floats:
        return np.array(self.attributes["weight"][1])

    @property
    def emission_rows(self) -> Integers:
        """The balances, by emission and period."""
        rows = [row for row, label in enumerate(self.row_labels) if label[0] == "emission_balance"]
        return np.reshape(rows, self.emitted_columns.shape).astype(np.int64)

    def present_costs(self, after: int = 0) -> Floats:
        """The present cost of a unit of each column, and then the constant, in some periods."""
        chosen = np.array(self.coordinates["component"]) != "existing_annuity"
        weights = self.weights * (np.array(self.coordinates["year"]) > after)
        by_technology = np.tile(weights, len(self.coordinates["technology"]))
        return np.asarray(np.outer(chosen, by_technology).ravel() @ self.measures["cost"].matrix)

    def present_cost(self, solution: Floats) -> float:
        """Without taxes on emissions."""
        return float((self.present_costs() * np.append(solution, 1.0)).sum())

    def measured(self, name: str, solution: Floats) -> Floats:
        """A measure of a solution, with an axis for each of its dimensions."""
        measure = self.measures[name]
        cleaned = np.append(np.where(abs(solution) < _SOLVER_NOISE, 0.0, solution), 1.0)
        shape = [len(self.coordinates[dim]) for dim in measure.dims]
        return np.asarray(measure.matrix @ cleaned).reshape(shape)

    def save(self, path: Path) -> None:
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
    def open(cls, path: Path) -> "Program":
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
