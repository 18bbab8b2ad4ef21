"""The stock-flow consistent models: the published experiments, and every linked scenario."""

from pathlib import Path

import xarray as xr

from ...data.errors import InputError, SolveError
from ...linking import sfc as linked_sfc
from ...top_down import sfc
from .. import layout, store
from ..loading import read_prepared
from ..sources import Sources


def published(sources: Sources, horizon: int) -> None:
    models = sfc.load(sources.folders("sfc"))
    for model in models.models:
        experiments = models.models[model].experiments
        results: dict[str | None, xr.Dataset] = {}
        for name in sorted(experiments, key=lambda name: experiments[name].baseline is not None):
            baseline = results.get(experiments[name].baseline)
            file = Path(layout.macro("sfc", "published", model, f"{name}.mod"))
            results[name] = sfc.solve(
                models, model, name, horizon=horizon, reference=baseline, save_as=file
            )
            store.write_dataset(results[name], file.with_suffix(".nc"))


def linked(sources: Sources, prepared: dict[str, str], horizon: int) -> None:
    """`prepared` has the file of each scenario's inputs, the reference first."""
    models = sfc.load(sources.folders("sfc"))
    references: dict[str, xr.Dataset] = {}
    for scenario, path in prepared.items():
        inputs, pathway = read_prepared(path), store.read_pathway(Path(scenario))
        if pathway.replaced:
            raise InputError(
                "The linked stock-flow models need both shipped models, not a command."
            )
        use = sources.scenario(scenario).carbon_revenue
        for name in linked_sfc.MODELS:
            file = Path(layout.macro("sfc", "linked", scenario, f"{name}.mod"))
            try:
                result = linked_sfc.solve(
                    *(models, inputs, name, pathway, references.get(name)),
                    carbon_revenue=use,
                    horizon=horizon,
                    save_as=file,
                )
            except SolveError as error:
                raise SolveError(f"{scenario}: {error}") from None
            references.setdefault(name, result)
            store.write_dataset(result, file.with_suffix(".nc"))
