"""The link's settings, and the test of convergence.

Snakemake's own process imports this module, so it does without pandas.
"""

from collections.abc import Iterable, Iterator
from typing import Annotated, Any, Literal, get_args

from pydantic import Field, ValidationError

from ..data.errors import InputError, unknown
from ..data.settings import Count, Number, Section

Method = Literal["anderson", "plain"]
Start = Literal["reference", "cold"]

DEFAULT_TOLERANCE = 0.10
DEFAULT_MAX_ROUNDS = 20
REFERENCE_TOLERANCE = 0.01
"""Every scenario is measured against the reference, so its tolerance is never above this."""
LEAST_ROUNDS = 2
PYTHON = "ddplink-python"
"""In an external model's command, this word stands for the Python that is running."""


class Settings(Section):
    """How the rounds are run and when they stop: the keys under `link` in the configuration."""

    tolerance: Annotated[Number, Field(gt=0, lt=1)] = DEFAULT_TOLERANCE
    max_rounds: Annotated[Count, Field(ge=1, le=1000)] = DEFAULT_MAX_ROUNDS
    method: Method = "anderson"
    start: Start = "reference"


def checked(**given: Any) -> Settings:
    """Return the settings, or raise InputError with every one that is out of range."""
    try:
        return Settings(**given)
    except ValidationError as error:
        raise InputError(_problems(error)) from None


def _problems(error: ValidationError) -> Iterator[str]:
    for fault in error.errors():
        key, given = str(fault["loc"][0]), fault["input"]
        if fault["type"] == "literal_error":
            yield unknown(key, str(given), get_args(Settings.model_fields[key].annotation))
        elif fault["type"] == "value_error":
            yield f"{key}: {fault['ctx']['error']}"
        else:
            hint = " For 10%, write 0.1." if fault["type"] == "less_than" else ""
            yield f"{key} {fault['msg'].removeprefix('Input ')}, not {given}.{hint}"


def effective_tolerance(tolerance: float, *, is_reference: bool) -> float:
    """Return the tolerance that a scenario must meet, which is tighter for the reference."""
    return min(tolerance, REFERENCE_TOLERANCE) if is_reference else tolerance


def has_converged(number: int, gaps: Iterable[float], tolerance: float) -> bool:
    """Return whether the models agree in round `number`. A gap that is NaN is no agreement."""
    return number >= LEAST_ROUNDS and all(gap <= tolerance for gap in gaps)
