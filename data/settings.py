"""The building blocks of configuration and scenario files."""

import re
from typing import Annotated, Any, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, field_validator, model_validator

from .errors import unknown
from .reader.files import MODULES
from .reader.numbers import narrow, parse_number
from .reader.overrides import RowChange
from .reader.units import beside_percent_sign


def _number(value: Any) -> Any:
    """Read text such as 1e-3 or 10% as a number, and refuse true, which Python takes for 1."""
    if isinstance(value, bool):
        raise ValueError(f"{str(value).lower()} is not a number.")
    return parse_number(value) if isinstance(value, str) else value


Number = Annotated[float, BeforeValidator(_number), Field(allow_inf_nan=False)]
Count = Annotated[int, BeforeValidator(_number)]
Year = Annotated[Count, Field(ge=1800, le=2199)]


class Section(BaseModel):
    """Frozen settings that refuse an unknown key."""

    model_config = ConfigDict(frozen=True, extra="forbid", coerce_numbers_to_str=True)


def _cells(value: Any) -> Any:
    cells = value if isinstance(value, list | tuple) else [value]
    return ["" if cell is None else cell for cell in cells]


class Override(Section):
    """A change to some rows of one table. The manual describes each key."""

    table: str
    where: dict[str, Annotated[tuple[str, ...], BeforeValidator(_cells), Field(min_length=1)]] = {}
    value: Number | None = None
    unit: str = "1"
    times: Number | None = None
    source: str = ""

    @model_validator(mode="before")
    @classmethod
    def _percent_once(cls, given: Any) -> Any:
        if isinstance(given, dict) and narrow(str(given.get("value"))).strip().endswith("%"):
            return given | {"unit": beside_percent_sign(str(given.get("unit", "1")))}
        return given

    @field_validator("times", mode="before")
    @classmethod
    def _not_a_change(cls, given: Any) -> Any:
        if re.fullmatch(r"[+-].*%", narrow(str(given)).strip()):
            raise ValueError(f'"{given}" looks like a change. Give a factor: 1.05 for 5% more.')
        return given

    @field_validator("table")
    @classmethod
    def _in_a_module(cls, table: str) -> str:
        module, slash, name = table.removesuffix(".csv").removesuffix(".xlsx").partition("/")
        if not slash:
            raise ValueError('give the module and the table, such as "energy/parameters".')
        if module not in MODULES:
            raise ValueError(unknown("module", module, MODULES))
        return f"{module}/{name}"

    @model_validator(mode="after")
    def _one_change(self) -> Self:
        if (self.value is None) == (self.times is None):
            raise ValueError("give one of value and times.")
        if self.value is None and self.unit != "1":
            raise ValueError("a unit goes with value, not with times.")
        return self

    @property
    def module(self) -> str:
        return self.table.partition("/")[0]

    def change(self, place: str) -> RowChange:
        """Return the override as the reader applies it. `place` names it in messages."""
        times = 1.0 if self.times is None else self.times
        name = self.table.partition("/")[2]
        return RowChange(place, name, self.where, self.value, self.unit, times)
