"""The choices that `solve` takes. They are also the configuration's `health` keys."""

from typing import Annotated

from pydantic import Field, ValidationInfo, field_validator

from ..data.errors import unknown
from ..data.settings import Count, Number, Section

EXPOSURES = UNIFORM, BY_SOURCE, TM5_FASST = ("uniform", "by_source", "tm5_fasst")
RESPONSES = LOG_LINEAR, GEMM, RISK_CURVES = ("log_linear", "gemm", "risk_curves")
_METHODS = {"exposure": EXPOSURES, "response": RESPONSES}


class Settings(Section):
    """The headline's methods, the value of a statistical life, and the Monte Carlo draws."""

    exposure: str = UNIFORM
    response: str = LOG_LINEAR
    vsl: Annotated[Number, Field(gt=0)] | None = None
    draws: Annotated[Count, Field(ge=100, le=100_000)] = 2000
    seed: Annotated[Count, Field(ge=0, lt=2**32)] = 0

    @field_validator(*_METHODS)
    @classmethod
    def _is_a_method(cls, name: str, field: ValidationInfo) -> str:
        if name not in (methods := _METHODS[str(field.field_name)]):
            raise ValueError(unknown("method", name, methods))
        return name
