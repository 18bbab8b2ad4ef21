"""A user's own `.mod` file, fed with linked paths. See docs/mod-files.md."""

from typing import TYPE_CHECKING

from ...data.lazy import lazy_names
from .settings import OwnModel

if TYPE_CHECKING:
    from .loading import check, files
    from .solving import solve
else:
    __getattr__, __dir__ = lazy_names(__name__, check="loading", files="loading", solve="solving")

__all__ = ["OwnModel", "check", "files", "solve"]
