"""The link between the energy model and the economy.

Start with `steps`, which runs the two models in turn. `to_energy` and `to_economy` translate each
model's result into a `handoff` for the other, and `convergence` decides when the models agree.
"""

from typing import TYPE_CHECKING

from ..data.lazy import lazy_names
from .scenario import Scenario

if TYPE_CHECKING:
    from .downstream.health import health_path
    from .inputs import Inputs, load
    from .pathway import Pathway
    from .steps import link
else:
    __getattr__, __dir__ = lazy_names(
        __name__,
        link="steps",
        Inputs="inputs",
        load="inputs",
        Pathway="pathway",
        health_path="downstream.health",
    )

__all__ = ["Inputs", "Pathway", "Scenario", "health_path", "link", "load"]
