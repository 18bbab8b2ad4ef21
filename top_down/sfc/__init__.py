"""Three stock-flow consistent models of China, after An (2025). See docs/sfc.md."""

from .inputs import MODELS, Inputs
from .loading import load
from .model import solve
from .model_files import MODEL_FILES

__all__ = ["MODELS", "MODEL_FILES", "Inputs", "load", "solve"]
