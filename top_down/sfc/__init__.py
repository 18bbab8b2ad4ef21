"""Three stock-flow consistent models of China, after An (2025)."""

from typing import TYPE_CHECKING

from ...data.lazy import lazy_names
from .inputs import Inputs, load
from .model_files import MODEL_FILES
from .tables import MODELS

if TYPE_CHECKING:
    from .experiments import solve
else:
    __getattr__, __dir__ = lazy_names(__name__, solve="experiments")

__all__ = ["MODELS", "MODEL_FILES", "Inputs", "load", "solve"]
