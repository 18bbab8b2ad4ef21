"""The link between the energy model and the economy."""

from typing import TYPE_CHECKING

from ..data.lazy import lazy_names
from .scenario import Scenario

if TYPE_CHECKING:
    from .driver import link
    from .inputs import Inputs, load
    from .pathway import Pathway
    from .to_health import health_path
else:
    __getattr__, __dir__ = lazy_names(
        __name__,
        link="driver",
        Inputs="inputs",
        load="inputs",
        Pathway="pathway",
        health_path="to_health",
    )

__all__ = ["Inputs", "Pathway", "Scenario", "health_path", "link", "load"]
