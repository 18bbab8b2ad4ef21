"""From emissions to exposure, deaths and their value."""

from typing import TYPE_CHECKING, Any

from .inputs import Inputs
from .loading import load

if TYPE_CHECKING:
    from .model import solve

__all__ = ["Inputs", "load", "solve"]


def __getattr__(name: str) -> Any:
    """So that reading the settings or the tables need not wait for xarray."""
    if name != "solve":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from .model import solve

    return solve
