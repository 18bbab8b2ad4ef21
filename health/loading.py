"""The health tables, read and checked."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from ..data.errors import InputError
from ..data.folders import SHIPPED, Folders, search_path
from ..data.reader import Reader, Row
from . import tables
from .inputs import GEMM, LOG_LINEAR, RISK_CURVES, Inputs, Uncertainty
from .read_exposure import ExposureTables
from .read_people import PeopleTables
from .read_response import double_counting, gemm_curves, log_linear_curves
from .read_risk_curves import read_risk_curves


def load(
    folders: Folders = SHIPPED / "health", *, risk_curves: str | os.PathLike[str] | None = None
) -> Inputs:
    """Read the tables, and a file of risk curves if one is named. Raises InputError."""
    path = None if risk_curves is None else Path(risk_curves)
    if path and path.parent.resolve() in map(Path.resolve, search_path(folders)):
        raise InputError(f"health.risk_curves: {path}: move it out of the folder of tables.")
    reader = Reader(folders)
    people = PeopleTables(reader)
    inputs = _read_tables(reader, people)
    codes, wholes = people.codes(), people.wholes()
    for method, table in ((LOG_LINEAR, tables.RESPONSE), (GEMM, tables.GEMM)):
        for fault in double_counting(inputs.responses[method], wholes):
            reader.reject_table(table, fault)
    reader.finish()
    if path is None:
        return inputs
    span = (inputs.natural_background, inputs.observed_concentration)
    curves = read_risk_curves(path, codes, people.first_ages, span)
    if faults := double_counting(curves, wholes):
        raise InputError(f"{path}: {fault}" for fault in faults)
    return replace(inputs, responses={**inputs.responses, RISK_CURVES: curves})


def _read_tables(reader: Reader, people: PeopleTables) -> Inputs:
    """Faults across rows are left with the reader, and the result is valid only without any."""
    parameters = _read_parameters(reader)
    errors = {row["parameter"]: row["value"] for row in reader.read(tables.UNCERTAINTY)}
    reader.require_rows(tables.UNCERTAINTY, "parameter", tables.UNCERTAINTY_UNITS)
    exposure = ExposureTables(reader)
    log_linear = reader.read(tables.RESPONSE, {"cause": people.cause_names})
    gemm = reader.read(tables.GEMM, {"cause": people.cause_names})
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
            LOG_LINEAR: log_linear_curves(log_linear, threshold, errors["coefficient_error"]),
            GEMM: gemm_curves(reader, gemm, people.first_ages),
        },
        ages=people.ages(),
        causes=people.causes(),
        provinces=people.provinces(),
        uncertainty=Uncertainty(**errors),
        **values,
    )


def _read_parameters(reader: Reader) -> dict[str, Row]:
    parameters = {row["parameter"]: row for row in reader.read(tables.PARAMETERS)}
    reader.require_rows(tables.PARAMETERS, "parameter", tables.PARAMETER_UNITS)
    _check_years(reader, parameters)
    _check_background(reader, parameters)
    return parameters


def _check_years(reader: Reader, parameters: Mapping[str, Row]) -> None:
    """The observed concentration and the VSL are of one year, which is the base year."""
    observed = parameters.get("observed_concentration")
    base_year = observed["year"] if observed else 0
    for name, row in parameters.items():
        if name not in tables.BASE_YEAR_PARAMETERS:
            if row["year"]:
                reader.reject(row, "year", f"{name} holds for every year. Leave this blank.")
        elif not row["year"]:
            reader.reject(row, "year", "is blank. Give the base year.")
        elif base_year and row["year"] != base_year:
            reader.reject(row, "year", f"must be {base_year}, as for observed_concentration.")


def _check_background(reader: Reader, parameters: Mapping[str, Row]) -> None:
    observed = parameters.get("observed_concentration")
    background = parameters.get("natural_background")
    if observed and background and background["value"] >= observed["value"]:
        message = f"must be below the observed concentration, {observed['value']:g} ug/m3."
        reader.reject(background, "value", message)
