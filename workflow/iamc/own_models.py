"""The variables of a user's own model files. docs/mod-files.md describes them."""

from collections.abc import Iterator, Mapping

import xarray as xr

from ...data.errors import InputError
from ...top_down.dsge import MODELS
from .dsge import model_name
from .rows import Row, single, titled


def by_model(runs: Mapping[str, xr.Dataset]) -> dict[str, dict[str, xr.Dataset]]:
    """Results that are named `<model>/<scenario>`, by model and then by scenario."""
    models: dict[str, dict[str, xr.Dataset]] = {}
    for key, result in runs.items():
        model, _, scenario = key.partition("/")
        models.setdefault(model, {})[scenario] = result
    return models


def own_model_rows(
    runs: Mapping[str, xr.Dataset], scenario: str, periods: list[int]
) -> Iterator[tuple[str, list[Row]]]:
    """Each model's name, `ddplink dsge-<name>`, with its rows for one scenario.

    A symbol stands below its role, so that one such as `GDP` is no total of other models' rows.
    """
    for model, results in by_model(runs).items():
        if model.casefold() in MODELS:
            raise InputError(f'models.{model}: "{model_name(model)}" is a shipped model.')
        rows = [
            single(f"{titled(x.attrs['role'])}|{symbol}", x.attrs["unit"], x.reindex(year=periods))
            for symbol, x in results.get(scenario, xr.Dataset()).items()
        ]
        yield model_name(model), rows
