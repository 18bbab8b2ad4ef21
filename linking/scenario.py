"""A scenario: the policy that is laid on the tables."""

from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

from .. import bottom_up
from ..bottom_up.policy import path_values
from ..bottom_up.tables import SENSES
from ..data.settings import Number, Override, Section, Year
from ..data.units import beside_percent_sign

if TYPE_CHECKING:
    import xarray as xr

CO2 = "CO2"
"""The emission that scenarios cap and tax: CO2 from energy."""
PROCESS_CO2, BIOGENIC_CO2, AIR_CO2 = "CO2_process", "CO2_biogenic", "CO2_air"
CREDITED_TO_CO2 = (CO2, BIOGENIC_CO2, AIR_CO2)
"""What is captured of these comes off the CO2 from energy."""
LINKED_MODULES = ("energy", "cge", "link")
"""The modules whose tables the link reads."""

Path = dict[Year, Number]
_MOST_MEGATONNES = 5e6


def _is_in_megatonnes(cap: float) -> float:
    if abs(cap) > _MOST_MEGATONNES:
        raise ValueError(f"{cap:g} would never bind. Caps are in Mt, millions of tonnes.")
    return cap


Megatonnes = Annotated[Number, AfterValidator(_is_in_megatonnes)]


def as_path(by_year: "xr.DataArray") -> dict[int, float]:
    return dict(zip(by_year["year"].values.tolist(), by_year.values.tolist(), strict=True))


class Cumulative(Section):
    first_year: Year
    last_year: Year
    tonnes: Megatonnes


class Cap(Section):
    """A cap on the CO2 covered: yearly, as a fraction below the reference or in Mt, or in all."""

    below_reference: dict[Year, Annotated[Number, Field(ge=0, le=1)]] = {}
    tonnes: dict[Year, Megatonnes] = {}
    cumulative: Cumulative | None = None

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if self.below_reference and self.tonnes:
            raise ValueError("give below_reference or tonnes, not both.")
        return self

    def resolve(self, years: list[int], reference: dict[int, float] | None) -> dict[int, float]:
        """Mt by year, given the reference's emissions."""
        if reference is None or self.tonnes:
            return path_values(self.tonnes, years)
        cuts = path_values(self.below_reference, years)
        return {year: (1 - cut) * reference[year] for year, cut in cuts.items()}


class Constraint(Section):
    quantity: str
    of: tuple[str, ...]
    share_of: tuple[str, ...] = ()
    at_least: Path = {}
    at_most: Path = {}
    equal: Path = {}
    until: Year | None = None
    unit: str = "1"

    @model_validator(mode="before")
    @classmethod
    def _percent_once(cls, given: Any) -> Any:
        """60% with the unit "%" says it twice, and means it once."""
        paths = [given.get(sense) for sense in SENSES] if isinstance(given, dict) else []
        figures = [figure for path in paths if isinstance(path, dict) for figure in path.values()]
        signed = [str(figure).strip().endswith("%") for figure in figures]
        if any(signed) and (unit := str(given.get("unit", "1"))) != "1":
            if not all(signed):
                raise ValueError("with a unit, give every figure a percent sign, or none.")
            return given | {"unit": beside_percent_sign(unit)}
        return given

    @model_validator(mode="after")
    def _has_a_path(self) -> Self:
        if not any(getattr(self, sense) for sense in SENSES):
            raise ValueError(f"needs one of {', '.join(SENSES)}.")
        return self


class Scenario(Section):
    """docs/scenarios.md describes each key."""

    name: str
    description: str = ""
    same_as_reference_until: Year | None = None
    co2_cap: Cap = Cap()
    carbon_tax: dict[Year, Annotated[Number, Field(ge=0)]] = {}
    carbon_revenue: Literal["production_taxes", "households", "government"] = "production_taxes"
    covers_process_co2: bool = False
    covered_sectors: tuple[str, ...] | None = None
    pollutant_caps: dict[str, dict[Year, Megatonnes]] = {}
    constraints: dict[str, Constraint] = {}
    overrides: dict[str, Override] = {}

    @field_validator("overrides")
    @classmethod
    def _of_one_scenario(cls, overrides: dict[str, Override]) -> dict[str, Override]:
        for name, override in overrides.items():
            if override.module not in (*LINKED_MODULES, "health"):
                raise ValueError(
                    f'"{name}": all scenarios share the tables of {override.module}. '
                    "Put it under overrides in the configuration."
                )
        return overrides

    @property
    def coverage(self) -> bottom_up.Coverage:
        sectors = self.covered_sectors
        return bottom_up.Coverage(
            also=(PROCESS_CO2,) if self.covers_process_co2 else (),
            sectors=None if sectors is None else dict.fromkeys(sectors, 1.0),
        )

    def covered_co2(self, energy: "xr.Dataset") -> "xr.DataArray":
        """By technology and period, the Mt in a result to which this cap and tax would apply."""
        from xarray import DataArray  # here, so that reading a scenario need not wait for it

        coverage = self.coverage
        shares = [coverage.share(sector) for sector in energy["sector"].values]
        emitted = energy["emissions"].sel(emission=[CO2, *coverage.also]).sum("emission")
        covered = emitted.reset_coords(drop=True) * DataArray(shares, dims="technology")
        return covered.assign_attrs(unit="Mt/yr")

    def energy_policy(self, cap: dict[int, float] | None = None) -> bottom_up.Policy:
        """The scenario as the energy model takes it, with its cap resolved to Mt."""
        constraints = [
            bottom_up.Constraint(
                name=name,
                sense=sense,
                path=getattr(constraint, sense),
                **constraint.model_dump(exclude=set(SENSES)),
            )
            for name, constraint in self.constraints.items()
            for sense in SENSES
            if getattr(constraint, sense)
        ]
        total = self.co2_cap.cumulative
        return bottom_up.Policy(
            caps=self.pollutant_caps | ({CO2: cap} if cap else {}),
            budgets={CO2: bottom_up.Budget(**total.model_dump())} if total else {},
            coverage={CO2: self.coverage},
            taxes={CO2: self.carbon_tax} if self.carbon_tax else {},
            constraints=constraints,
            same_as_reference_until=self.same_as_reference_until,
        )
