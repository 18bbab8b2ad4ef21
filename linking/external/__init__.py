"""The link with a user's command in place of the economy, the energy model or both."""

from .command import CommandError
from .steps import ExternalLink, make_link

__all__ = ["CommandError", "ExternalLink", "make_link"]
