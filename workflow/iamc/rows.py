"""Rows of the IAMC table, and trees of rows in which every total is the sum of its parts."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

MONEY = "billion CNY_2020/yr"
CO2_FLOW = "Mt CO2/yr"
CARBON_PRICE = "CNY_2020/t CO2"
OTHER = "Other"

_SIGNIFICANT_DIGITS = 8
_MOST_DECIMALS = 6  # beyond them is the solvers' noise

Values = NDArray[np.float64]
Part = tuple[str, Values]
"""A label, such as `Solids|Coal`, and a value for each period."""


class Row(NamedTuple):
    variable: str
    unit: str
    values: Values


def single(variable: str, unit: str, by_period: ArrayLike) -> Row:
    values = np.asarray(by_period, dtype=float)
    return Row(variable, unit, _rounded(values, _decimals(values)))


def tree(root: str, unit: str, parts: Iterable[Part]) -> Iterator[Row]:
    """A row for each label and for every level above it. Parts with one label are added up.

    A period's parts are rounded to the same decimal place before they are summed, so that they
    give their total even where they nearly cancel.
    """
    leaves = _leaves(list(parts))
    if not leaves:
        return
    decimals = _decimals(np.abs(list(leaves.values())).sum(axis=0))
    totals: dict[tuple[str, ...], list[Values]] = defaultdict(list)
    for path, values in leaves.items():
        rounded = _rounded(values, decimals)
        for depth in range(len(path) + 1):
            totals[path[:depth]].append(rounded)
    for path, terms in totals.items():
        yield Row("|".join((root, *path)), unit, _rounded(np.sum(terms, axis=0), decimals))


def labelled(array: xr.DataArray, coordinate: str) -> list[Part]:
    """An array over years and one other dimension, as parts named by one of its coordinates."""
    labels = array[coordinate].values.tolist()
    return list(zip(labels, array.transpose(..., "year").to_numpy(), strict=True))


def titled(name: str) -> str:
    """`car_stock` as `Car Stock`."""
    return " ".join(word[:1].upper() + word[1:] for word in name.split("_"))


def _leaves(parts: list[Part]) -> dict[tuple[str, ...], Values]:
    """A blank label is `Other`, and so is the rest of a label that others subdivide."""
    paths = [tuple(level or OTHER for level in label.split("|")) for label, _ in parts]
    branches = {path[:depth] for path in paths for depth in range(len(path))}
    leaves: dict[tuple[str, ...], Values] = {}
    for path, (_, values) in zip(paths, parts, strict=True):
        while path in branches:
            path = (*path, OTHER)
        leaves[path] = leaves.get(path, 0.0) + values
    return leaves


def _decimals(values: Values) -> list[int]:
    whole_digits = (np.log10(np.fmax(np.abs(values), 1.0)).astype(int) + 1).tolist()
    return [min(_SIGNIFICANT_DIGITS - digits, _MOST_DECIMALS) for digits in whole_digits]


def _rounded(values: Values, decimals: list[int]) -> Values:
    pairs = zip(values.tolist(), decimals, strict=True)
    return np.array([round(value, places) + 0.0 for value, places in pairs])  # + 0.0: no -0.0
