"""The health model: from emissions to exposure, deaths and their value."""

from typing import TYPE_CHECKING

from ..data.lazy import lazy_names

if TYPE_CHECKING:
    from .inputs import Inputs
    from .model import solve
    from .tables import load
else:
    __getattr__, __dir__ = lazy_names(__name__, Inputs="inputs", load="tables", solve="model")

__all__ = ["Inputs", "load", "solve"]
