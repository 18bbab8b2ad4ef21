"""The link's choices and their defaults."""

from typing import Literal

Method = Literal["anderson", "plain"]
Start = Literal["reference", "cold"]

DEFAULT_TOLERANCE = 0.10
DEFAULT_MAX_ROUNDS = 20
REFERENCE_TOLERANCE = 0.01
"""The reference is the yardstick, so it is never converged more loosely than this."""
LEAST_ROUNDS = 2
PYTHON = "ddplink-python"
"""As a word of a command that replaces a model, the Python that is running."""


def effective_tolerance(tolerance: float, *, is_reference: bool) -> float:
    return min(tolerance, REFERENCE_TOLERANCE) if is_reference else tolerance
