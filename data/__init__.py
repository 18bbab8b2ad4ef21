"""The table reader, and the shipped tables for China."""

from .errors import InputError, SolveError
from .reader.files import SHIPPED

__all__ = ["SHIPPED", "InputError", "SolveError"]
