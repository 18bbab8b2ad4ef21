"""The health module on every linked scenario."""

import json
from pathlib import Path
from typing import Any

from ... import health
from ...linking.to_health import health_path
from .. import layout, store
from ..sources import Sources


def assess(
    scenarios: dict[str, dict[str, Any]], risk_curves: str | None = None, **settings: Any
) -> None:
    """`scenarios` has each one's sources. A scenario's own tables serve its reference path too."""
    reference = store.read_pathway(Path(layout.REFERENCE))
    loaded: dict[str, health.Inputs] = {}
    for name, sources in scenarios.items():
        if (key := json.dumps(sources)) not in loaded:
            loaded[key] = health.load(Sources.from_json(sources).folders("health"), risk_curves)
        inputs = loaded[key]
        pathway = reference if name == layout.REFERENCE else store.read_pathway(Path(name))
        path, yardstick = (health_path(one, inputs.pollutants) for one in (pathway, reference))
        result = health.solve(inputs, path, yardstick, **settings)
        labelled = result.assign_coords(sector_label=path["sector_label"])
        store.write_dataset(labelled, Path(layout.health(name)))
