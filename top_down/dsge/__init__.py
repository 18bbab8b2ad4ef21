"""Five DSGE models, as `.mod` files with their parameters in tables. See docs/dsge.md."""

from __future__ import annotations

from pathlib import Path

from ...data.errors import InputError, unknown
from ..dynare.deferred import xr
from . import bank, dual, lecture
from .inputs import Inputs, load
from .model_files import MODEL_FILES

__all__ = ["MODELS", "MODEL_FILES", "Inputs", "load", "solve"]

_EXPERIMENTS = {
    "dual": dual.experiments,
    "bank": bank.experiments,
    "growth": lecture.growth,
    "heutel": lecture.heutel,
    "dice": lecture.dice,
}
MODELS = tuple(_EXPERIMENTS)


def solve(inputs: Inputs, model: str, *, save_in: Path | str | None = None) -> xr.Dataset:
    """A model's published experiments. Raises SolveError if one has no solution.

    `save_in` is a folder for files that Dynare runs as they are: the model, and each transition.
    """
    if not isinstance(inputs, Inputs):
        raise InputError("inputs: must be what dsge.load gives.")
    if model not in MODELS:
        raise InputError(unknown("model", str(model), MODELS))
    folder = None if save_in is None else Path(save_in)
    if folder:
        for name in inputs.variants(model):
            inputs.models[name].write(folder / f"{name}.mod")
    return _EXPERIMENTS[model](inputs, folder)
