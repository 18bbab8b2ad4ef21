"""The link between the energy model and the economy."""

from .driver import link
from .inputs import Inputs, load
from .pathway import Pathway
from .scenario import Scenario
from .to_health import health_path

__all__ = ["Inputs", "Pathway", "Scenario", "health_path", "link", "load"]
