"""A user's own `.mod` file, fed with linked paths. See docs/mod-files.md."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .settings import OwnModel

if TYPE_CHECKING:
    from .loading import check, files
    from .solving import solve

__all__ = ["OwnModel", "check", "files", "solve"]

_MODULES = {"check": ".loading", "files": ".loading", "solve": ".solving"}


def __getattr__(name: str) -> Any:
    """So that reading a configuration imports no solver."""
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_MODULES[name], __name__), name)
