"""A run as a dataset, and the checks that its accounts close and that it stays within bounds."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from ...data.arrays import Floats
from ...data.errors import SolveError
from ...data.money import BILLIONS, BILLIONS_A_YEAR
from .inputs import Bound, Model, Term
from .model_files import BILLION, HEADLINES, PRICE_INDICES
from .tables import LARGEST_LEAK, MONEY

_ROUNDING = 1e-9


def dataset(model: Model, paths: pd.DataFrame, parameters: dict[str, float]) -> xr.Dataset:
    """Return the headline figures, every symbol and the matrices, from `paths` by year.

    Real money is at the prices of the opening year.
    """
    equations, symbols, names = model.equations, list(paths.columns), list(parameters)
    path = dict(zip(symbols, paths.to_numpy().T, strict=True))
    opening = {price: model.initial[price][-1] for price in PRICE_INDICES.values()}
    variables: dict[str, tuple[object, object, dict[str, str]]] = {
        name: ("year", path[symbol] * factor * opening.get(price or "", 1.0), {"unit": unit})
        for name, (symbol, unit, factor, price) in HEADLINES[model.name].items()
    }
    for name, price in PRICE_INDICES.items():
        variables[name] = ("year", path[price] / opening[price], {"unit": "opening year = 1"})
    variables["value"] = (("symbol", "year"), paths.to_numpy().T, {"unit": "symbol_unit"})
    variables["calibration"] = ("parameter", list(parameters.values()), {"unit": "parameter_unit"})
    coordinates = {
        "year": paths.index.to_numpy(),
        "symbol": symbols,
        "symbol_label": ("symbol", [equations.labels[symbol] for symbol in symbols]),
        "symbol_unit": ("symbol", [equations.units[symbol] for symbol in symbols]),
        "parameter": names,
        "parameter_unit": ("parameter", [equations.units[name] for name in names]),
    }
    stocks = BILLION * _matrix(model.balance_sheet, paths, ("stock", "holder"))
    flows = BILLION * _matrix(model.transactions, paths, ("flow", "account"))
    return xr.Dataset(variables, coordinates).assign(
        balance_sheet=stocks.assign_attrs(unit=BILLIONS),
        transactions=flows.assign_attrs(unit=BILLIONS_A_YEAR),
    )


def _matrix(terms: Sequence[Term], paths: pd.DataFrame, dims: tuple[str, str]) -> xr.DataArray:
    """Return a matrix by row, column and year, in its table's order, with zero in empty cells."""
    rows, columns, cells = _cells(terms, paths)
    return xr.DataArray(cells, {dims[0]: rows, dims[1]: columns, "year": paths.index.to_numpy()})


def _cells(terms: Sequence[Term], paths: pd.DataFrame) -> tuple[list[str], list[str], Floats]:
    rows = list(dict.fromkeys(term.row for term in terms))
    columns = list(dict.fromkeys(term.column for term in terms))
    cells = np.zeros((len(rows), len(columns), len(paths)))
    cells[..., np.isnan(paths.to_numpy()).all(axis=1)] = np.nan
    for term, entry in zip(terms, _entries(terms, paths), strict=True):
        cells[rows.index(term.row), columns.index(term.column)] += entry
    return rows, columns, cells


def _entries(terms: Sequence[Term], paths: pd.DataFrame) -> Floats:
    """Return the signed values by term and year."""
    values = paths.to_numpy(float).T
    return np.array([term.sign * values[paths.columns.get_loc(term.variable)] for term in terms])


def largest_leak(model: Model, paths: pd.DataFrame, run: str) -> pd.Series[float]:
    """Return each year's largest leak, and raise SolveError if any is above LARGEST_LEAK.

    A leak is a share of GDP, or of the inflows of a physical balance.
    """
    leaks = pd.DataFrame(dict(_leaks(model, paths)), paths.index).abs()
    is_closed = (leaks <= LARGEST_LEAK).all(axis=1)
    if not is_closed.all():
        year = int(paths.index[~is_closed][0])
        found = leaks.loc[year].items()
        lines = [f"  {line}: {leak:.3g}" for line, leak in found if not leak <= LARGEST_LEAK]
        raise SolveError("\n".join([f"{run}: the accounts do not close in {year}.", *lines]))
    return leaks.max(axis=1)


def _leaks(model: Model, paths: pd.DataFrame) -> Iterator[tuple[str, Floats]]:
    """Yield the name of each row, column and balance, with its leak by year."""
    gdp = paths["Y"].to_numpy()
    matrices = {"balance sheet": model.balance_sheet, "transactions": model.transactions}
    for title, terms in matrices.items():
        rows, columns, cells = _cells(terms, paths)
        for line, names, across in (("row", rows, 1), ("column", columns, 0)):
            for name, total in zip(names, cells.sum(axis=across), strict=True):
                yield f'{title}, {line} "{name}", as a share of GDP', total / gdp
    for name in dict.fromkeys(term.column for term in model.balances):
        terms = tuple(term for term in model.balances if term.column == name)
        entries = _entries(terms, paths)
        if model.equations.units[terms[0].variable] == MONEY:
            yield f'balance "{name}", as a share of GDP', entries.sum(axis=0) / gdp
        else:
            inflows = np.maximum(entries.clip(min=0).sum(axis=0), np.finfo(float).tiny)
            yield f'balance "{name}", as a share of inflows', entries.sum(axis=0) / inflows


class Breach(NamedTuple):
    """The year from which a run cannot be believed, and the reason."""

    year: int
    reason: str


def first_breach(model: Model, paths: pd.DataFrame) -> Breach | None:
    """Return the first year to withhold, with every bound that it breaches, or None."""
    found = _breaches(model, paths, "withhold")
    if not found:
        return None
    first = found[0].year
    return Breach(first, " ".join(reason for year, reason in found if year == first))


def bound_warnings(model: Model, paths: pd.DataFrame) -> list[str]:
    """Return a line for each breached bound that only warns."""
    return [f"{year}: {reason}" for year, reason in _breaches(model, paths, "warn")]


def _breaches(model: Model, paths: pd.DataFrame, effect: str) -> list[Breach]:
    """Return the first breach of each bound with this effect, earliest first."""
    found, path = [], dict(zip(paths.columns, paths.to_numpy().T, strict=True))
    for bound in (bound for bound in model.bounds if bound.effect == effect):
        values = path[bound.variable]
        is_outside = (values - bound.value) * (1 if bound.side == "upper" else -1) > _ROUNDING
        if is_outside.any():
            at = int(is_outside.argmax())
            found.append(Breach(int(paths.index[at]), _describe_breach(model, bound, values[at])))
    return sorted(found, key=lambda breach: breach.year)


def _describe_breach(model: Model, bound: Bound, value: float) -> str:
    label, unit = model.equations.labels[bound.variable], model.equations.units[bound.variable]
    side, unit = "above" if bound.side == "upper" else "below", "" if unit == "1" else f" ({unit})"
    figure = f"{value:,.0f}" if abs(value) >= 1e3 else f"{value:.4g}"
    return f"{label} at {figure}{unit}, {side} the bound of {bound.value:g}."
