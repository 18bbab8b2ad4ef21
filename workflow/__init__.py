"""The pipeline: configuration, scenarios, the command line, the IAMC table and the report."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ..linking import Inputs, Scenario

__all__ = ["SNAKEFILE", "load_inputs", "load_scenario"]

SNAKEFILE = Path(__file__).parents[1] / "Snakefile"
"""The pipeline, for Snakemake's `module`."""


def load_inputs(
    data: str | Path | None = None, overrides: Mapping[str, Any] | None = None
) -> "Inputs":
    """What `linking.link` takes: the shipped tables, under the folder `data` and `overrides`.

    The overrides are written as in a scenario's file, or are a scenario's `overrides`.
    """
    from .config import Config
    from .loading import load_linked
    from .yaml_files import validated

    given = {"run": {"data": data}, "overrides": overrides or {}}
    sources = validated(Config, given, "load_inputs").sources
    sources.check_overlay()
    return load_linked(sources, {}, {})


def load_scenario(name: str, data: str | Path | None = None) -> "Scenario":
    """A shipped scenario, or one from the folder `scenarios` under `data`."""
    from .sources import Sources  # here, so that `ddplink --help` imports no model

    return Sources(None if data is None else Path(data)).scenario(name)
