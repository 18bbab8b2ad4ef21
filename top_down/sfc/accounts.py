"""The matrices and balances along a path, and the check that nothing leaks from them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from ...data.errors import SolveError
from ..dynare.deferred import pd, xr
from .inputs import Model, Term

MONEY = "1e8 CNY"
TOLERANCE = 1e-9

Array = NDArray[np.float64]


def matrix(terms: Sequence[Term], paths: pd.DataFrame, dims: tuple[str, str]) -> xr.DataArray:
    """By row, column and year, in the order of the table. An empty cell is zero in a known year."""
    rows, columns, cells = _cells(terms, paths)
    return xr.DataArray(cells, {dims[0]: rows, dims[1]: columns, "year": paths.index.to_numpy()})


def _cells(terms: Sequence[Term], paths: pd.DataFrame) -> tuple[list[str], list[str], Array]:
    rows = list(dict.fromkeys(term.row for term in terms))
    columns = list(dict.fromkeys(term.column for term in terms))
    cells = np.zeros((len(rows), len(columns), len(paths)))
    cells[..., np.isnan(paths.to_numpy()).all(axis=1)] = np.nan
    for term, entry in zip(terms, _entries(terms, paths), strict=True):
        cells[rows.index(term.row), columns.index(term.column)] += entry
    return rows, columns, cells


def _entries(terms: Sequence[Term], paths: pd.DataFrame) -> Array:
    """By term and year."""
    values = paths.to_numpy(float).T
    return np.array([term.sign * values[paths.columns.get_loc(term.variable)] for term in terms])


def largest_leak(model: Model, paths: pd.DataFrame, run: str) -> pd.Series[float]:
    """By year, as a share of GDP or of a physical balance's inflows. Raises beyond TOLERANCE."""
    leaks = pd.DataFrame(dict(_leaks(model, paths)), paths.index).abs()
    is_closed = (leaks <= TOLERANCE).all(axis=1)
    if not is_closed.all():
        year = int(paths.index[~is_closed][0])
        lines = [
            f"  {line}: {leak:.3g}"
            for line, leak in leaks.loc[year].items()
            if not leak <= TOLERANCE
        ]
        raise SolveError("\n".join([f"{run}: the accounts do not close in {year}.", *lines]))
    return leaks.max(axis=1)


def _leaks(model: Model, paths: pd.DataFrame) -> Iterator[tuple[str, Array]]:
    gdp = paths["Y"].to_numpy()
    for title, terms in (
        ("balance sheet", model.balance_sheet),
        ("transactions", model.transactions),
    ):
        rows, columns, cells = _cells(terms, paths)
        for line, names, across in (("row", rows, 1), ("column", columns, 0)):
            for name, total in zip(names, cells.sum(axis=across), strict=True):
                yield f'{title}, {line} "{name}", as a share of GDP', total / gdp
    for name, terms in by_balance(model).items():
        entries = _entries(terms, paths)
        if model.equations.units[terms[0].variable] == MONEY:
            yield f'balance "{name}", as a share of GDP', entries.sum(axis=0) / gdp
        else:
            inflows = np.maximum(entries.clip(min=0).sum(axis=0), np.finfo(float).tiny)
            yield f'balance "{name}", as a share of inflows', entries.sum(axis=0) / inflows


def by_balance(model: Model) -> dict[str, tuple[Term, ...]]:
    names = dict.fromkeys(term.column for term in model.balances)
    return {name: tuple(term for term in model.balances if term.column == name) for name in names}
