"""A user's own `.mod` file, fed with linked paths. See docs/mod-files.md."""

from typing import TYPE_CHECKING

from ...data.lazy import on_first_use
from .settings import OwnModel

if TYPE_CHECKING:
    from .loading import check, files
    from .solving import solve
else:
    __getattr__ = on_first_use(__name__, check="loading", files="loading", solve="solving")

__all__ = ["OwnModel", "check", "files", "solve"]
