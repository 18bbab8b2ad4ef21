"""The DSGE models, as published and on each policy. One with no solution does not stop the run."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import xarray as xr

from ...data.errors import InputError
from ...linking import dsge as linked_dsge
from ...top_down import dsge
from .. import layout, store
from ..sources import Sources
from .attempt import attempt


def published(sources: Sources) -> None:
    inputs = dsge.load(sources.folders("dsge"))
    for model in dsge.MODELS:
        _run(f"published/{model}", partial(dsge.solve, inputs, model))


def linked(sources: Sources, scenarios: list[str]) -> None:
    Path(layout.macro("dsge", "linked")).mkdir(parents=True, exist_ok=True)
    inputs = dsge.load(sources.folders("dsge"))
    reference = store.read_pathway(Path(layout.REFERENCE))
    if "economy" in reference.replaced:
        raise InputError("The linked DSGE models need the shipped economy, not a command's.")
    for name in (name for name in scenarios if name != layout.REFERENCE):
        pathway = store.read_pathway(Path(name))
        for model in linked_dsge.MODELS:
            solve = partial(linked_dsge.solve, inputs, model, pathway, reference)
            _run(f"linked/{name}/{model}", solve)


def _run(name: str, solve: Callable[..., xr.Dataset]) -> None:
    """Writes `<name>.nc`, and the files for Dynare in `<name>/`."""
    folder = Path(layout.macro("dsge", name))
    attempt(f"DSGE, {name},", partial(solve, save_in=folder), folder.with_suffix(".nc"))
