"""The models and their tables, read and checked against each other."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from ...data.errors import InputError, unknown
from ...data.reader import Reader, Row
from ...data.reader.files import SHIPPED, Folders
from ...data.reader.schema import Quantity, Table
from ...data.series import Series, group_rows, series_of
from . import tables
from .model_files import Equations, read_equations
from .tables import BASELINE, LARGEST_LEAK, MODELS, MONEY

_LONGEST_RUN = 100
_MATRICES = (tables.BALANCE_SHEET, tables.TRANSACTIONS, tables.BALANCES)
_RowsByModel = Mapping[str, list[Row]]
_FILE_NAME = re.compile(r"[a-z0-9][a-z0-9_-]{0,63}")


class Term(NamedTuple):
    """A variable's entry in a matrix. In a balance, `column` names the balance."""

    row: str
    column: str
    variable: str
    sign: float


class Bound(NamedTuple):
    """A limit on a variable, beyond which results are withheld or carry a warning."""

    variable: str
    side: Literal["lower", "upper"]
    effect: Literal["withhold", "warn"]
    value: float


class ExogenousPath(NamedTuple):
    kind: Literal["level", "growth"]
    series: Series


@dataclass(frozen=True)
class Experiment:
    """An experiment's paths and parameters, including those that it takes from its baseline."""

    description: str
    baseline: str | None
    paths: Mapping[str, ExogenousPath]
    parameters: Mapping[str, float]


@dataclass(frozen=True, eq=False)
class Model:
    """One model's equations, opening values, experiments and accounts."""

    name: str
    equations: Equations
    opening_year: int
    initial: Mapping[str, tuple[float, ...]]
    """Each variable's values up to the opening year."""
    trends: Mapping[str, float]
    """The power of GDP's growth factor at which a variable grows on the balanced path."""
    experiments: Mapping[str, Experiment]
    balance_sheet: tuple[Term, ...]
    transactions: tuple[Term, ...]
    balances: tuple[Term, ...]
    bounds: tuple[Bound, ...]


@dataclass(frozen=True)
class Inputs:
    """The three models, by name."""

    models: Mapping[str, Model]
    opening_year: int
    """The year of the initial values. Results start a year later."""


def check_horizon(inputs: Inputs, horizon: int, key: str = "horizon") -> None:
    """Refuse a horizon that a run cannot reach. `key` is its name in the message."""
    first, last = inputs.opening_year + 1, inputs.opening_year + _LONGEST_RUN
    if not (isinstance(horizon, int | np.integer) and first <= horizon <= last):
        raise InputError(f"{key} must be a year from {first} to {last}, not {horizon!r}.")


def load(folders: Folders = SHIPPED / "sfc") -> Inputs:
    """Read the tables and model files, each from the first folder that has it.

    Raise InputError with every problem.
    """
    equations = read_equations(folders)
    reader = Reader(folders)
    symbols = _SymbolReader(reader, equations)
    listed = _by_model(reader, tables.EXPERIMENTS, reader.read(tables.EXPERIMENTS))
    parameters, initial, paths, bounds = map(
        symbols.figures, (tables.PARAMETERS, tables.INITIAL, tables.PATHS, tables.BOUNDS)
    )
    stocks, flows, balances = map(symbols.terms, _MATRICES)
    reader.reject_unread_files()
    reader.finish()

    year = max(row["year"] for rows in initial.values() for row in rows)
    models = {
        name: Model(
            name,
            equations[name],
            year,
            _histories(reader, initial[name], year),
            {r["variable"]: r["trend"] for r in initial[name] if not math.isnan(r["trend"])},
            _read_experiments(reader, name, listed[name], paths[name], parameters[name]),
            _matrix(reader, stocks[name], equations[name]),
            _matrix(reader, flows[name], equations[name]),
            _balances(reader, balances[name], equations[name]),
            _bounds(reader, bounds[name]),
        )
        for name in MODELS
    }
    reader.finish()
    for model in models.values():
        _check_complete(reader, model)
        _check_opening_stocks(reader, model)
    reader.finish()
    return Inputs(models, year)


def _histories(reader: Reader, rows: list[Row], opening: int) -> dict[str, tuple[float, ...]]:
    """Return each variable's values up to the opening year, and reject a gap in the years."""
    histories = {}
    for variable, dated in group_rows(rows, lambda row: row["variable"]).items():
        dated.sort(key=lambda row: row["year"])
        if dated[0]["year"] != opening + 1 - len(dated):
            reason = f'"{variable}" needs every year from here to {opening}, the table\'s last.'
            reader.reject(dated[0], "year", reason)
        histories[variable] = tuple(row["value"] for row in dated)
    return histories


def _matrix(reader: Reader, rows: list[Row], equations: Equations) -> tuple[Term, ...]:
    for row in rows:
        _check_term(reader, row, equations, MONEY)
    return tuple(Term(row["row"], row["column"], row["variable"], row["value"]) for row in rows)


def _balances(reader: Reader, rows: list[Row], equations: Equations) -> tuple[Term, ...]:
    for entries in group_rows(rows, lambda row: row["balance"]).values():
        for row in entries:
            _check_term(reader, row, equations, equations.units[entries[0]["variable"]])
    return tuple(Term(r["variable"], r["balance"], r["variable"], r["value"]) for r in rows)


def _check_term(reader: Reader, row: Row, equations: Equations, unit: str) -> None:
    if abs(row["value"]) != 1:
        reader.reject(row, "value", "is a sign: write 1 or -1.")
    if (own := equations.units[row["variable"]]) != unit:
        reader.reject(row, "variable", f'is in "{own}", but is added to figures in "{unit}".')


def _bounds(reader: Reader, rows: list[Row]) -> tuple[Bound, ...]:
    lower = {row["variable"]: row for row in rows if row["side"] == "lower"}
    for row in rows:
        if (other := lower.get(row["variable"])) and row["value"] < other["value"]:
            reader.reject(row, "value", f"is below the lower bound in row {other.number}.")
    return tuple(Bound(r["variable"], r["side"], r["effect"], r["value"]) for r in rows)


def _check_complete(reader: Reader, model: Model) -> None:
    """Reject the tables that lack a parameter, an initial value or a matrix of the model."""
    equations, of = model.equations, f"for {model.name}"
    from_file = (equations.calibrating or equations.model).parameters
    for experiment in model.experiments.values():
        for name in sorted({*equations.given_parameters} - {*experiment.parameters, *from_file}):
            reader.reject_table(tables.PARAMETERS, f'has no row of "{name}" {of}.')
    years = dict.fromkeys(equations.model.exogenous, 1) | equations.model.structure.equations.lags
    if equations.calibrating:  # balanced growth gives the earlier years
        years = dict.fromkeys((*years, *equations.calibrating.structure.equations.lags), 1)
    for name, count in years.items():
        if (given := len(model.initial.get(name, ()))) < count:
            lacking = model.opening_year - given
            reader.reject_table(tables.INITIAL, f'has no row of "{name}" in {lacking} {of}.')
    for table, terms in zip(_MATRICES, (model.balance_sheet, model.transactions), strict=False):
        if not terms:
            reader.reject_table(table, f"has no rows {of}.")


def _check_opening_stocks(reader: Reader, model: Model) -> None:
    """Reject an opening balance sheet with a fully given row or column that does not close."""
    lines = defaultdict(list)
    for term in model.balance_sheet:
        entry = term.sign * model.initial.get(term.variable, (math.nan,))[-1]
        lines[f'row "{term.row}"'].append(entry)
        lines[f'column "{term.column}"'].append(entry)
    allowed = LARGEST_LEAK * model.initial.get("Y", (0.0,))[-1]
    for line, entries in lines.items():
        if abs(gap := sum(entries)) > allowed:
            reason = f"the {line} of the opening balance sheet sums to {gap:g} ({MONEY}), not 0."
            reader.reject_table(tables.INITIAL, reason)


@dataclass(frozen=True)
class _SymbolReader:
    """A reader of the tables whose rows name symbols of the models."""

    reader: Reader
    equations: Mapping[str, Equations]

    def figures(self, table: Table) -> _RowsByModel:
        """Read a table whose values are in the unit of the row's symbol."""
        return self._read(table, lambda row: self._quantity(table, row))

    def terms(self, table: Table) -> _RowsByModel:
        """Read a table whose values are the signs of its variables."""
        return self._read(table, lambda row: self._quantity(table, row) and Quantity("1"))

    def _read(self, table: Table, quantity_of: Callable[[Row], Quantity | None]) -> _RowsByModel:
        return _by_model(self.reader, table, self.reader.read(table, quantity_of=quantity_of))

    def _quantity(self, table: Table, row: Row) -> Quantity | None:
        column = "parameter" if table is tables.PARAMETERS else "variable"
        symbol, models = row[column], tables.GROUPS[row["model"]]
        for name in models:
            if problem := _symbol_problem(table, symbol, self.equations[name]):
                self.reader.reject(row, column, f"in the model {name}, {problem}")
                return None
        if table is tables.PATHS and row["kind"] == "growth":
            return tables.GROWTH
        return Quantity(self.equations[models[0]].units[symbol])


def _symbol_problem(table: Table, symbol: str, equations: Equations) -> str | None:
    if table is tables.PARAMETERS:
        return equations.parameter_problem(symbol)
    known: Collection[str] = (
        equations.model.exogenous if table is tables.PATHS else equations.variables
    )
    what = "exogenous variable" if table is tables.PATHS else "variable"
    return None if symbol in known else unknown(what, symbol, known)


def _by_model(reader: Reader, table: Table, rows: tuple[Row, ...]) -> _RowsByModel:
    """Deal rows out to the models they apply to, and reject a row that repeats its group's row."""
    columns = [column for column in table.key_columns if column != "model"]
    dealt: dict[str, dict[tuple[object, ...], Row]] = {name: {} for name in MODELS}
    for row in rows:
        for name in tables.GROUPS[row["model"]]:
            first = dealt[name].setdefault(tuple(row[column] for column in columns), row)
            if first is not row:
                reader.reject(row, None, f"repeats row {first.number} for {name}. Keep one.")
    return {name: list(own.values()) for name, own in dealt.items()}


def _read_experiments(
    reader: Reader, model: str, listed: list[Row], paths: list[Row], parameters: list[Row]
) -> dict[str, Experiment]:
    """Return a model's experiments. Each has its baseline's rows, except those that it replaces."""
    _check_experiment_names(reader, model, listed, [*paths, *parameters])
    experiments = {}
    for row in listed:
        layers = [name for name in (row["baseline"], row["experiment"]) if name]
        experiments[row["experiment"]] = Experiment(
            row["description"],
            row["baseline"] or None,
            {k: path for name in layers for k, path in _paths(reader, paths, name).items()},
            {
                given["parameter"]: given["value"]
                for name in ("", *layers)
                for given in parameters
                if given["experiment"] == name
            },
        )
    return experiments


def _check_experiment_names(
    reader: Reader, model: str, listed: list[Row], users: list[Row]
) -> None:
    names = [row["experiment"] for row in listed]
    baselines = [row["experiment"] for row in listed if not row["baseline"]]
    if BASELINE not in baselines:
        reader.reject_table(
            tables.EXPERIMENTS, f'{model} needs a "{BASELINE}" that builds on no other.'
        )
    for row in listed:
        if not _FILE_NAME.fullmatch(row["experiment"]):
            reason = 'names a file, so use up to 64 small letters, digits, "_" and "-".'
            reader.reject(row, "experiment", reason)
        if row["baseline"] and row["baseline"] not in baselines:
            reader.reject(row, "baseline", unknown("baseline", row["baseline"], baselines))
    for row in users:
        if row["experiment"] and row["experiment"] not in names:
            problem = unknown("experiment", row["experiment"], names)
            reader.reject(row, "experiment", f"in the model {model}, {problem}")


def _paths(reader: Reader, rows: list[Row], experiment: str) -> dict[str, ExogenousPath]:
    own = (row for row in rows if row["experiment"] == experiment)
    paths = {}
    for variable, points in group_rows(own, lambda row: row["variable"]).items():
        first = points[0]
        for row in (row for row in points if row["kind"] != first["kind"]):
            reader.reject(row, "kind", f'must be "{first["kind"]}", as in row {first.number}.')
        paths[variable] = ExogenousPath(first["kind"], series_of(reader, points))
    return paths
