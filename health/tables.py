"""The health model's tables: their columns and units, and how they are read and checked."""

import math
import os
from collections.abc import Collection, Container, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from ..data.errors import InputError
from ..data.money import CURRENCY
from ..data.reader import Reader, Row
from ..data.reader.files import SHIPPED, Folders, search_path
from ..data.reader.schema import ANY_YEAR, SHARE, Column, Quantity, Table
from ..data.series import group_rows, series_of
from . import settings
from .inputs import (
    CONCENTRATION,
    AgeBand,
    Cause,
    Coefficient,
    Inputs,
    Province,
    Uncertainty,
    no_such_band,
)
from .response import Curve, Gemm, LogLinear
from .risk_curves import read_risk_curves

_INTAKE_FRACTION = Quantity("ppm", 0, 1000)
_SPREAD = Quantity("1", 1, 10)

AGE = Column("age", "number", range=Quantity("yr", 0, 120))
"""The first age of a band, which runs to the next."""
_CAUSE, _POLLUTANT, _PARAMETER = Column("cause"), Column("pollutant"), Column("parameter")
_KIND = Column("kind", choices=("tall_stack", "low_stack", "ground_level"))
URBAN_OR_RURAL = ("urban", "rural")

PARAMETER_UNITS = {
    "breathing_rate": Quantity("m3/day", high=100, positive=True),
    "observed_concentration": CONCENTRATION,
    "natural_background": CONCENTRATION,
    "threshold": CONCENTRATION,
    "vsl": Quantity(CURRENCY, positive=True),
    "income_elasticity": Quantity("1", 0, 5),
}
BASE_YEAR_PARAMETERS = ("observed_concentration", "vsl")
PARAMETERS = Table("parameters", (_PARAMETER, ANY_YEAR), PARAMETER_UNITS, key=("parameter",))

UNCERTAINTY_UNITS = {
    "coefficient_error": SHARE,
    "exposure_spread": _SPREAD,
    "vsl_spread": _SPREAD,
    "income_elasticity_error": Quantity("1", 0, 2),
}
UNCERTAINTY = Table("uncertainty", (_PARAMETER,), UNCERTAINTY_UNITS)

INTAKE_FRACTIONS = Table("intake_fractions", (_POLLUTANT,), _INTAKE_FRACTION)
INTAKE_FRACTIONS_BY_SOURCE = Table(
    "intake_fractions_by_source",
    (_POLLUTANT, replace(_KIND, optional=True), Column("setting", choices=URBAN_OR_RURAL)),
    _INTAKE_FRACTION,
)
SECTORS = Table("sectors", (Column("sector"), _KIND), SHARE, key=("sector",))
"""Each sector's kind of source. The value is the urban share of the sector's emissions."""
TM5_FASST = Table("tm5_fasst", (_POLLUTANT,), Quantity("ug/m3/(Mt/yr)", 0, 1000))

# The upper limit stops a coefficient that is still per 1,000 ug/m3, or a relative risk.
RESPONSE = Table("response", (_CAUSE,), Quantity("m3/ug", 0, 0.1))
GEMM_SHAPE = {
    "counterfactual": CONCENTRATION,
    "alpha": replace(CONCENTRATION, positive=True),
    "mu": CONCENTRATION,
    "nu": replace(CONCENTRATION, positive=True),
}
GEMM_BY_AGE = {"theta": Quantity("1", 0, 2), "theta_error": Quantity("1", 0, 2)}
GEMM = Table("gemm", (_CAUSE, _PARAMETER, replace(AGE, optional=True)), GEMM_SHAPE | GEMM_BY_AGE)

CAUSES = Table(
    "causes",
    (_CAUSE, Column("code", optional=True), Column("part_of", optional=True)),
    key=("cause",),
)
MORTALITY = Table("mortality", (_CAUSE, ANY_YEAR), Quantity("1/yr", 0, 0.1))
MORTALITY_BY_AGE = Table("mortality_by_age", (_CAUSE, AGE), Quantity("1/yr", 0, 1))
AGE_UNITS = {
    "population_share": replace(SHARE, positive=True),
    "mortality_trend": Quantity("1", high=10, positive=True),
    "life_expectancy": Quantity("yr", high=120, positive=True),
}
AGES = Table("ages", (_PARAMETER, AGE, ANY_YEAR), AGE_UNITS)

PROVINCE_UNITS = {
    "population_share": SHARE,
    "relative_income": Quantity("1", high=100, positive=True),
}
PROVINCES = Table("provinces", (Column("province"), _PARAMETER), PROVINCE_UNITS)
_SHARE_TOLERANCE = 0.005


def load(
    folders: Folders = SHIPPED / "health", *, risk_curves: str | os.PathLike[str] | None = None
) -> Inputs:
    """Read the tables, and a file of risk curves if one is named. Raise InputError for faults."""
    path = None if risk_curves is None else Path(risk_curves)
    if path and path.parent.resolve() in map(Path.resolve, search_path(folders)):
        raise InputError(f"health.risk_curves: {path}: move it out of the folder of tables.")
    reader = Reader(folders)
    people = _PeopleTables(reader)
    inputs = _read_tables(reader, people)
    codes, wholes = people.codes(), people.wholes()
    for method, table in ((settings.LOG_LINEAR, RESPONSE), (settings.GEMM, GEMM)):
        for fault in _double_counting(inputs.responses[method], wholes):
            reader.reject_table(table, fault)
    reader.finish()
    if path is None:
        return inputs
    span = (inputs.natural_background, inputs.observed_concentration)
    curves = read_risk_curves(path, codes, people.first_ages, span)
    if faults := _double_counting(curves, wholes):
        raise InputError(f"{path}: {fault}" for fault in faults)
    return replace(inputs, responses={**inputs.responses, settings.RISK_CURVES: curves})


def _read_tables(reader: Reader, people: "_PeopleTables") -> Inputs:
    """Read the tables. The result is valid only if no fault across rows is left with the reader."""
    parameters = _read_parameters(reader)
    errors = {row["parameter"]: row["value"] for row in reader.read(UNCERTAINTY)}
    reader.require_rows(UNCERTAINTY, "parameter", UNCERTAINTY_UNITS)
    exposure = _ExposureTables(reader)
    log_linear = reader.read(RESPONSE, {"cause": people.cause_names})
    gemm = reader.read(GEMM, {"cause": people.cause_names})
    reader.reject_unread_files()
    reader.finish()
    values = {name: row["value"] for name, row in parameters.items()}
    threshold = values.pop("threshold")
    return Inputs(
        base_year=parameters["observed_concentration"]["year"],
        pollutants=exposure.pollutants,
        sectors=exposure.sectors,
        exposures=exposure.methods(),
        responses={
            settings.LOG_LINEAR: _log_linear_curves(
                log_linear, threshold, errors["coefficient_error"]
            ),
            settings.GEMM: _gemm_curves(reader, gemm, people.first_ages),
        },
        ages=people.ages(),
        causes=people.causes(),
        provinces=people.provinces(),
        uncertainty=Uncertainty(**errors),
        **values,
    )


def _read_parameters(reader: Reader) -> dict[str, Row]:
    """Read the parameters. The observed concentration and the VSL must share the base year."""
    parameters = {row["parameter"]: row for row in reader.read(PARAMETERS)}
    reader.require_rows(PARAMETERS, "parameter", PARAMETER_UNITS)
    observed, background = map(parameters.get, ("observed_concentration", "natural_background"))
    base_year = observed["year"] if observed else 0
    for name, row in parameters.items():
        if name not in BASE_YEAR_PARAMETERS:
            if row["year"]:
                reader.reject(row, "year", f"{name} holds for every year. Leave this blank.")
        elif not row["year"]:
            reader.reject(row, "year", "is blank. Give the base year.")
        elif base_year and row["year"] != base_year:
            reader.reject(row, "year", f"must be {base_year}, as for observed_concentration.")
    if observed and background and background["value"] >= observed["value"]:
        message = f"must be below the observed concentration, {observed['value']:g} ug/m3."
        reader.reject(background, "value", message)
    return parameters


class _ExposureTables:
    """The exposure methods' tables, which all cover the pollutants of intake_fractions.csv."""

    def __init__(self, reader: Reader) -> None:
        self._reader = reader
        self._uniform = reader.read(INTAKE_FRACTIONS)
        known = {"pollutant": reader.names(INTAKE_FRACTIONS, "pollutant")}
        self._by_source = reader.read(INTAKE_FRACTIONS_BY_SOURCE, known)
        self._tm5_fasst = reader.read(TM5_FASST, known)
        self._sectors = reader.read(SECTORS)
        for table in (INTAKE_FRACTIONS_BY_SOURCE, TM5_FASST):
            reader.require_rows(table, "pollutant", known["pollutant"] or ())
        self.pollutants = tuple(row["pollutant"] for row in self._uniform)
        self.sectors = tuple(row["sector"] for row in self._sectors)

    def methods(self) -> dict[str, tuple[Coefficient, ...]]:
        """Check across rows and return each method's coefficients. Every row must be valid."""
        for kind in sorted({row["kind"] for row in self._sectors}):
            for pollutant in self.pollutants:
                for setting in URBAN_OR_RURAL:
                    self._check_one_fraction(pollutant, kind, setting)
        return {
            settings.UNIFORM: tuple(
                Coefficient(row["pollutant"], row["value"]) for row in self._uniform
            ),
            settings.BY_SOURCE: tuple(
                Coefficient(row["pollutant"], row["value"], self._sector_shares(row))
                for row in self._by_source
            ),
            settings.TM5_FASST: tuple(
                Coefficient(r["pollutant"], r["value"]) for r in self._tm5_fasst
            ),
        }

    def _check_one_fraction(self, pollutant: str, kind: str, setting: str) -> None:
        rows = [
            row
            for row in self._by_source
            if (row["pollutant"], row["kind"] or kind, row["setting"]) == (pollutant, kind, setting)
        ]
        what = f"{pollutant} from {setting} sources of the kind {kind}"
        if not rows:
            self._reader.reject_table(INTAKE_FRACTIONS_BY_SOURCE, f"has no row for {what}.")
        for row in rows[1:]:
            message = f"row {rows[0].number} also covers {what}. A blank kind means every kind."
            self._reader.reject(row, "kind", message)

    def _sector_shares(self, fraction: Row) -> dict[str, float]:
        """Return the share of each sector's emissions that an intake fraction applies to."""
        return {
            row["sector"]: row["value"] if fraction["setting"] == "urban" else 1 - row["value"]
            for row in self._sectors
            if fraction["kind"] in ("", row["kind"])
        }


class _PeopleTables:
    """The tables of ages, causes and provinces. The methods check across rows that are valid."""

    def __init__(self, reader: Reader) -> None:
        self._reader = reader
        self._ages = reader.read(AGES)
        self._provinces = reader.read(PROVINCES)
        self._causes = reader.read(CAUSES)
        self.cause_names = reader.names(CAUSES, "cause")
        self._mortality = reader.read(MORTALITY, {"cause": self.cause_names})
        self._by_age = reader.read(MORTALITY_BY_AGE, {"cause": self.cause_names})
        for table in (MORTALITY, MORTALITY_BY_AGE):
            reader.require_rows(table, "cause", self.cause_names or ())
        self.first_ages = tuple(sorted({int(row["age"]) for row in self._ages}))

    def ages(self) -> tuple[AgeBand, ...]:
        for row in self._ages:
            if row["age"] % 1:
                self._reader.reject(row, "age", "must be a whole number of years.")
        if self.first_ages[0]:
            self._reader.reject_table(AGES, "has no band that starts at the age of 0.")
        groups = group_rows(self._ages, lambda row: (row["age"], row["parameter"]))
        wanted = [(age, name) for age in self.first_ages for name in AGE_UNITS]
        if not self._is_complete(AGES, groups, wanted, "{1} at the age of {0}"):
            return ()
        series = {key: series_of(self._reader, rows) for key, rows in groups.items()}
        bands = tuple(
            AgeBand(age, **{name: series[age, name] for name in AGE_UNITS})
            for age in self.first_ages
        )
        for year in sorted({year for band in bands for year in band.population_share.years}):
            total = sum(band.population_share(year) for band in bands)
            self._check_total(AGES, total, f" in {year}" if year else "")
        return bands

    def causes(self) -> tuple[Cause, ...]:
        for row in self._by_age:
            _check_age(self._reader, row, self.first_ages)
        rates = {(row["cause"], row["age"]): row["value"] for row in self._by_age}
        crude = group_rows(self._mortality, lambda row: row["cause"])
        wanted = [(cause, age) for cause in crude for age in self.first_ages]
        if not self._is_complete(MORTALITY_BY_AGE, rates, wanted, "{0} at the age of {1}"):
            return ()
        causes = tuple(
            Cause(
                name, series_of(self._reader, rows), tuple(rates[name, a] for a in self.first_ages)
            )
            for name, rows in crude.items()
        )
        for name in (cause.name for cause in causes if not any(cause.rates_by_age)):
            self._reader.reject_table(MORTALITY_BY_AGE, f"{name} is 0 at every age.")
        return causes

    def provinces(self) -> tuple[Province, ...]:
        figures = {(row["province"], row["parameter"]): row["value"] for row in self._provinces}
        names = dict.fromkeys(name for name, _ in figures)
        wanted = [(name, parameter) for name in names for parameter in PROVINCE_UNITS]
        if not self._is_complete(PROVINCES, figures, wanted, "the {1} of {0}"):
            return ()
        self._check_total(PROVINCES, sum(figures[n, "population_share"] for n in names))
        return tuple(
            Province(name, **{key: figures[name, key] for key in PROVINCE_UNITS}) for name in names
        )

    def codes(self) -> dict[str, str]:
        """Return the cause that each lower-case name in a file of risk curves stands for."""
        codes: dict[str, str] = {}
        for row in self._causes:
            for code in filter(None, (row["cause"], row["code"])):
                if (other := codes.setdefault(code.casefold(), row["cause"])) != row["cause"]:
                    self._reader.reject(row, None, f'"{code}" already stands for {other}.')
        return codes

    def wholes(self) -> dict[str, list[str]]:
        """Return, for each cause, the wider causes that include its deaths."""
        parents = {row["cause"]: row["part_of"] for row in self._causes}
        wholes = {cause: list(_ancestors(cause, parents)) for cause in parents}
        for row in self._causes:
            if row["part_of"] and row["part_of"] not in parents:
                self._reader.reject(row, "part_of", f'"{row["part_of"]}" has no row of its own.')
            elif row["cause"] in wholes[row["cause"]]:
                self._reader.reject(row, "part_of", f"makes {row['cause']} a part of itself.")
        return wholes

    def _is_complete(
        self,
        table: Table,
        given: Container[object],
        wanted: Sequence[tuple[object, ...]],
        what: str,
    ) -> bool:
        missing = [key for key in wanted if key not in given]
        for key in missing:
            self._reader.reject_table(table, f"has no row for {what.format(*key)}.")
        return not missing

    def _check_total(self, table: Table, total: float, when: str = "") -> None:
        if abs(total - 1) > _SHARE_TOLERANCE:
            self._reader.reject_table(table, f"population_share sums to {total:.4g}{when}, not 1.")


def _check_age(reader: Reader, row: Row, first_ages: tuple[int, ...]) -> None:
    if row["age"] not in first_ages:
        reader.reject(row, "age", no_such_band(row["age"], first_ages))


def _ancestors(cause: str, parents: Mapping[str, str]) -> Iterator[str]:
    for _ in parents:  # and no further, should they form a ring
        if not (cause := parents.get(cause, "")):
            return
        yield cause


def _log_linear_curves(
    rows: Sequence[Row], threshold: float, relative_error: float
) -> tuple[Curve, ...]:
    return tuple(
        LogLinear(row["cause"], 0, row["value"], relative_error * row["value"], threshold)
        for row in rows
    )


def _gemm_curves(
    reader: Reader, rows: Sequence[Row], first_ages: tuple[int, ...]
) -> tuple[Curve, ...]:
    """Return GEMM's curves. A cause has one shape, and a theta from each age that has a row."""
    for row in rows:
        if row["parameter"] in GEMM_SHAPE:
            if not math.isnan(row["age"]):
                reader.reject(row, "age", f"{row['parameter']} holds at any age. Leave this blank.")
        elif math.isnan(row["age"]):
            reader.reject(row, "age", "is blank. Give the first age that this holds for.")
        else:
            _check_age(reader, row, first_ages)
    by_cause = group_rows(rows, lambda row: row["cause"])
    return tuple(c for cause, own in by_cause.items() for c in _gemm_of(reader, cause, own))


def _gemm_of(reader: Reader, cause: str, rows: list[Row]) -> Iterator[Gemm]:
    shape = {r["parameter"]: r["value"] for r in rows if r["parameter"] in GEMM_SHAPE}
    missing = [name for name in GEMM_SHAPE if name not in shape]
    by_age = group_rows((r for r in rows if not math.isnan(r["age"])), lambda r: int(r["age"]))
    if not by_age:
        missing.append("theta")
    for age in sorted(by_age):
        slope = {row["parameter"]: row["value"] for row in by_age[age]}
        missing += [f"{n} at the age of {age}" for n in GEMM_BY_AGE if n not in slope]
        if not missing:
            yield Gemm(cause, age, **(shape | slope))
    for name in missing:
        reader.reject_table(GEMM, f"{cause} has no row for {name}.")


def _double_counting(curves: Sequence[Curve], wholes: Mapping[str, Collection[str]]) -> list[str]:
    """Describe each cause that a method has together with a wider cause that includes it."""
    causes = dict.fromkeys(curve.cause for curve in curves)
    return [
        f"{cause} is part of {whole}, so its deaths would count twice. Keep one of them."
        for cause in causes
        for whole in wholes[cause]
        if whole in causes
    ]
