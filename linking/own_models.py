"""A user's own `.mod` file in a linked run: its settings, and the paths that it may be fed.

Snakemake's own process imports the settings. `downstream.own_models` checks and solves the file,
and is imported on first use.
"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, NamedTuple, Self

from pydantic import Field, field_validator, model_validator

from ..data.errors import unknown
from ..data.lazy import lazy_names
from ..data.money import BILLIONS_A_YEAR, PER_TONNE_CO2
from ..data.settings import Count, Number, Section, Year

if TYPE_CHECKING:
    from .downstream.own_models import check, solve
else:
    __getattr__, __dir__ = lazy_names(
        __name__, check=".downstream.own_models", solve=".downstream.own_models"
    )

__all__ = ["SOURCES", "Feed", "OwnModel", "check", "files", "solve"]


class Source(NamedTuple):
    """Where a pathway holds a path: in the `variable`, or else in one of the path's own name."""

    side: Literal["exchange", "economy", "energy"]
    unit: str
    items: str = ""
    """The dimension of which a feed names one item. Any other is summed."""
    variable: str = ""


SOURCES = {
    "carbon_price": Source("exchange", PER_TONNE_CO2),
    "co2": Source("exchange", "Mt CO2/yr", variable="emissions"),
    "primary_energy": Source("energy", "PJ/yr"),
    "energy_use": Source("exchange", "PJ/yr", "carrier"),
    "energy_price": Source("exchange", "base year = 1", "good"),
    "system_cost": Source("exchange", BILLIONS_A_YEAR),
    "extra_cost": Source("exchange", BILLIONS_A_YEAR),
    "population": Source("exchange", "million"),
    "gdp": Source("economy", BILLIONS_A_YEAR),
    "consumption": Source("economy", BILLIONS_A_YEAR),
    "investment": Source("economy", BILLIONS_A_YEAR),
    "labour": Source("economy", "million"),
    "productivity": Source("economy", "1"),
}


class Feed(Section):
    """How an exogenous variable is fed: `offset` + `scale` times a linked path in some `form`."""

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
            choices = "" if message.endswith("?") else f" Choose from: {', '.join(SOURCES)}."
            raise ValueError(message + choices)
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
    """The configuration's keys under `models.<name>`. The manual describes each key."""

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


def files(model: OwnModel) -> list[Path]:
    """Return the model's file and all that it includes. Raises InputError for a faulty macro."""
    from ..top_down.dynare.language.macros import files_read  # the solvers are slow to import

    return files_read(model.file)
