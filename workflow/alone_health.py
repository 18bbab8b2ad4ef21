"""Health on the pollutants of each model alone, to set beside the linked result."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import xarray as xr

from .. import health
from ..data.errors import InputError
from ..health.model import central_gains
from ..linking.alone import emissions_by_activity
from ..linking.pathway import Pathway
from ..linking.to_health import health_path
from .config import Health


def alone_health(
    inputs: health.Inputs,
    settings: Health,
    linked: Pathway,
    alone: Mapping[str, xr.Dataset],
    reference: Mapping[str, xr.Dataset],
) -> Iterator[tuple[str, xr.Dataset]]:
    """Each model against its own `reference`. People and incomes are those of `linked`, the linked
    reference, so that only the emissions differ between the models.

    A model is left out where the health module refuses its path, as it does the economy's, which
    has no kinds of source, for the exposure `by_source`.
    """
    chosen = settings.model_dump(include={"exposure", "response", "vsl"})
    for model in (model for model in alone if model in reference):
        paths = [
            health_path(replace(linked, energy=run), inputs.pollutants)
            if model == "bottom_up"
            else _economy_path(linked, run, reference[model], inputs.pollutants)
            for run in (alone[model], reference[model])
        ]
        try:
            yield model, central_gains(inputs, *paths, draws=100, **chosen)
        except InputError:
            continue


def _economy_path(
    linked: Pathway, run: xr.Dataset, reference: xr.Dataset, pollutants: tuple[str, ...]
) -> xr.Dataset:
    emitted = emissions_by_activity(run, reference, linked.exchange).sum("account")
    national = emitted.sel(emission=list(pollutants)).reset_coords(drop=True)
    people = health_path(linked, pollutants)[["population", "income"]]
    return people.assign(emissions=national.rename(emission="pollutant"))
