"""From emissions to exposure, deaths and their value."""

from typing import TYPE_CHECKING

from ..data.lazy import lazy_names
from .inputs import Inputs
from .loading import load

if TYPE_CHECKING:
    from .model import solve
else:
    __getattr__, __dir__ = lazy_names(__name__, solve="model")

__all__ = ["Inputs", "load", "solve"]
