"""A table of results, which can be written without importing pandas."""

from __future__ import annotations

import csv
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ...data.files import replacing
from .deferred import pd
from .solvers.algebra import Array


@dataclass(frozen=True)
class Table:
    labels: Mapping[str, Sequence[Any]]
    """The columns that name a row, such as `period`."""
    columns: Sequence[str]
    values: Array

    @classmethod
    def of(cls, frame: pd.DataFrame) -> Table:
        index = frame.index
        labels = {str(n): index.get_level_values(i).tolist() for i, n in enumerate(index.names)}
        return cls(labels, list(frame.columns), frame.to_numpy(float))

    def only(self, columns: Sequence[str]) -> Table:
        positions = {name: position for position, name in enumerate(self.columns)}
        return Table(self.labels, columns, self.values[:, [positions[name] for name in columns]])

    def frame(self) -> pd.DataFrame:
        levels = [pd.Index(labels, name=name) for name, labels in self.labels.items()]
        index = pd.MultiIndex.from_arrays(levels) if len(levels) > 1 else levels[0]
        return pd.DataFrame(self.values, index, list(self.columns))

    def write(self, path: Path) -> None:
        """As CSV, with every digit. NaN is blank."""
        rows = zip(*self.labels.values(), np.asarray(self.values).tolist(), strict=True)
        with replacing(path) as temporary, temporary.open("w", encoding="utf-8", newline="") as out:
            writer = csv.writer(out, lineterminator="\n")
            writer.writerow([*self.labels, *self.columns])
            for *labels, values in rows:
                writer.writerow([*labels, *("" if math.isnan(x) else x for x in values)])
