"""The health module on every linked scenario."""

import json
from pathlib import Path
from typing import Any

from ... import health
from ...linking.to_health import health_path
from .. import layout, store
from ..sources import Sources


def assess(
    sources: Sources,
    scenarios: dict[str, dict[str, Any]],
    risk_curves: str | None = None,
    **settings: Any,
) -> None:
    """`scenarios` has each one's overrides. A scenario's own serve its reference path too."""
    reference = store.read_pathway(Path(layout.REFERENCE))
    loaded: dict[str, health.Inputs] = {}
    for name, overrides in scenarios.items():
        if (key := json.dumps(overrides)) not in loaded:
            loaded[key] = health.load(
                sources.with_json(overrides).folders("health"), risk_curves=risk_curves
            )
        inputs = loaded[key]
        pathway = reference if name == layout.REFERENCE else store.read_pathway(Path(name))
        path, yardstick = (health_path(one, inputs.pollutants) for one in (pathway, reference))
        result = health.solve(inputs, path, yardstick, **settings)
        labelled = result.assign_coords(sector_label=path["sector_label"])
        store.write_dataset(labelled, Path(layout.health(name)))
