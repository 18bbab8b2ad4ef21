"""The configuration key `models.<name>`, and the linked paths that it may name."""

from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import Field, field_validator, model_validator

from ...data.errors import unknown
from ...data.settings import Count, Number, Section, Year


class Source(NamedTuple):
    """Where a pathway holds a path, in a variable of the same name unless `variable` is given."""

    side: Literal["exchange", "economy", "energy"]
    unit: str
    items: str = ""
    """The dimension of which a feed names one item. Any other is summed."""
    variable: str = ""


_MONEY = "billion CNY/yr"
SOURCES = {
    "carbon_price": Source("exchange", "CNY/t CO2"),
    "co2": Source("exchange", "Mt CO2/yr", variable="emissions"),
    "primary_energy": Source("energy", "PJ/yr"),
    "energy_use": Source("exchange", "PJ/yr", "carrier"),
    "energy_price": Source("exchange", "base year = 1", "good"),
    "system_cost": Source("exchange", _MONEY),
    "extra_cost": Source("exchange", _MONEY),
    "population": Source("exchange", "million"),
    "gdp": Source("economy", _MONEY),
    "consumption": Source("economy", _MONEY),
    "investment": Source("economy", _MONEY),
    "labour": Source("economy", "million"),
    "productivity": Source("economy", "1"),
}


class Feed(Section):
    """An exogenous variable is `offset` + `scale` times a linked path in some `form`."""

    path: str
    item: str | None = None
    form: Literal["level", "index", "ratio", "difference"] = "level"
    scale: Number = 1.0
    offset: Number = 0.0

    @model_validator(mode="before")
    @classmethod
    def _name_alone(cls, given: Any) -> Any:
        return {"path": given} if isinstance(given, str) else given

    @field_validator("path")
    @classmethod
    def _is_offered(cls, path: str) -> str:
        if path not in SOURCES:
            message = unknown("path", path, SOURCES)
            has_hint = message.endswith("?")
            raise ValueError(
                message if has_hint else f"{message} Choose from: {', '.join(SOURCES)}."
            )
        return path

    @model_validator(mode="after")
    def _suits_its_path(self) -> Self:
        items = SOURCES[self.path].items
        if items and self.item is None:
            raise ValueError(f"{self.path} needs an item: the name of a {items}.")
        if self.item is not None and not items:
            raise ValueError(f"{self.path} has no items.")
        if self.path == "extra_cost" and self.form in ("index", "ratio"):
            raise ValueError(f"extra_cost is zero in the reference, so it has no {self.form}.")
        return self


class OwnModel(Section):
    """docs/mod-files.md describes each key."""

    file: Path
    paths: Annotated[dict[str, Feed], Field(min_length=1)]
    periods_a_year: Annotated[Count, Field(ge=1, le=12)] = 1
    first_year: Year | None = None
    parameters: dict[str, Number] = {}
    initial: dict[str, Number] = {}

    @field_validator("file")
    @classmethod
    def _is_a_file(cls, path: Path) -> Path:
        try:
            if not path.is_file():
                raise ValueError(f"{path}: no such file.")
        except OSError as error:
            raise ValueError(f"{path}: cannot be read ({error.strerror}).") from None
        return path.resolve()
