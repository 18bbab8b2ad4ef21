"""Loads the linked models' tables under a run's settings."""

import pickle
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from .. import bottom_up, linking
from ..data.files import replacing
from ..linking.scenario import LINKED_MODULES
from ..top_down import cge
from .sources import Sources

Options = Mapping[str, Any]


def load_economy(sources: Sources, closure: Options) -> cge.Inputs:
    inputs = cge.load(sources.folders("cge"))
    return replace(inputs, closure=replace(inputs.closure, **closure))


def load_linked(sources: Sources, energy: Options, closure: Options) -> linking.Inputs:
    inputs = linking.load(
        sources.folders("link"),
        energy=bottom_up.load(sources.folders("energy"), **energy),
        economy=load_economy(sources, closure),
    )
    return replace(inputs, overrides=tuple(sources.within(*LINKED_MODULES).overrides.values()))


def write_prepared(inputs: linking.Inputs, path: str) -> None:
    with replacing(Path(path)) as temporary:
        temporary.write_bytes(pickle.dumps(inputs))


def read_prepared(path: str) -> linking.Inputs:
    inputs: linking.Inputs = pickle.loads(Path(path).read_bytes())
    return inputs
