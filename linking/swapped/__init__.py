"""The link with the user's own command on either side. See docs/own-model.md."""

from .running import CommandError
from .steps import SwappedLink

__all__ = ["CommandError", "SwappedLink"]
