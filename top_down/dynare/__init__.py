"""Reads Dynare's `.mod` files and solves them, without Octave. See docs/mod-files.md."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from .arguments import Numbers, numbers
from .first_order import FirstOrder, Moments
from .language.reader import read
from .model import Model
from .policy import ConstantPolicy, best_constant_policy, ramsey_steady_state
from .running import Results
from .solvers.paths import Simulation
from .structure import Structure

__all__ = [
    "ConstantPolicy",
    "FirstOrder",
    "Model",
    "Moments",
    "Results",
    "Simulation",
    "best_constant_policy",
    "load",
    "ramsey_steady_state",
]


def load(
    path: Path | str,
    parameters: Numbers | None = None,
    defines: Mapping[str, object] | None = None,
) -> Model:
    """Read a model file. Raises InputError, with file and line, for all that is not supported.

    `parameters` take the place of the file's own assignments, if it has any. `defines` are macro
    variables (numbers, strings, booleans or lists), as Dynare's `-D` gives them.
    """
    file = read(Path(path), defines or {})
    supplied = numbers(parameters, "parameter", file.names("parameter"))
    return Model(Structure(file), supplied, supplied)
