"""Five DSGE models, as `.mod` files with their parameters in tables."""

from typing import TYPE_CHECKING

from ...data.lazy import lazy_names
from .inputs import MODEL_FILES, Inputs, load
from .tables import MODELS

if TYPE_CHECKING:
    from .experiments import solve
else:
    __getattr__, __dir__ = lazy_names(__name__, solve="experiments")

__all__ = ["MODELS", "MODEL_FILES", "Inputs", "load", "solve"]
