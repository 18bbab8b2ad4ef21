"""The user's model files on every linked scenario. One with no solution does not stop the run."""

from functools import partial
from pathlib import Path
from typing import Any

from ...linking import own_models
from .. import layout, store
from .attempt import attempt


def solve(models: dict[str, dict[str, Any]], scenarios: list[str]) -> None:
    """Writes `<model>/<scenario>.nc`, and the files for Dynare in `<model>/<scenario>/`."""
    Path(layout.macro(layout.OWN)).mkdir(parents=True, exist_ok=True)
    pathways = {name: store.read_pathway(Path(name)) for name in scenarios}
    for name, settings in models.items():
        model = own_models.OwnModel(**settings)
        for scenario, pathway in pathways.items():
            folder = Path(layout.macro(layout.OWN, name, scenario))
            run = partial(
                own_models.solve, name, model, pathway, pathways[layout.REFERENCE], folder
            )
            attempt(f"models.{name}, {scenario},", run, folder.with_suffix(".nc"))
