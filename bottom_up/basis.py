"""Keeps the simplex basis in a result, for a later solve to start from."""

import json
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import xarray as xr

from .highs import BASIC
from .problem import Basis
from .program import Label, Program

_UNIT = "HiGHS basis status"
_OF_POLICY = ("emission_budget", "scenario_constraint")
"""The rows that one policy has and another lacks. They come last."""


def basis_variables(program: Program, basis: Basis) -> dict[str, xr.Variable]:
    """The columns are the program's own, without any that a relief added."""
    columns, rows = basis
    checksum, own = _layout(program)
    labels = {"checksum": checksum, "policy_rows": json.dumps(own)}
    return {
        "column_status": xr.Variable("column", columns[: len(program.cost)], {"unit": _UNIT}),
        "row_status": xr.Variable("row", rows, {"unit": _UNIT} | labels),
    }


def basis_for(program: Program, result: xr.Dataset | None) -> Basis | None:
    """A result's basis laid on this program's rows, or None if its tables have other labels.

    A row that the result's policy did not have starts slack.
    """
    if result is None or "row_status" not in result:
        return None
    checksum, own = _layout(program)
    rows = result["row_status"]
    if rows.attrs.get("checksum") != checksum:
        return None
    shared, earlier = np.split(rows.to_numpy(), [len(program.row_labels) - len(own)])
    known = dict(zip(_numbered(json.loads(rows.attrs["policy_rows"])), earlier, strict=True))
    statuses = np.array([known.get(key, BASIC) for key in _numbered(own)], dtype=np.int8)
    return result["column_status"].to_numpy(), np.append(shared, statuses)


def _layout(program: Program) -> tuple[str, list[Label]]:
    """A checksum of the labels that every policy has, and the labels of this one's own rows."""
    labels = program.row_labels
    shared = sum(label[0] not in _OF_POLICY for label in labels)
    text = json.dumps([len(program.cost), program.coordinates, labels[:shared]])
    return f"{zlib.crc32(text.encode()):08x}", labels[shared:]


def _numbered(labels: Iterable[Label]) -> Iterator[tuple[Any, ...]]:
    """A constraint's floor and its ceiling have the same label."""
    seen: Counter[tuple[Any, ...]] = Counter()
    for label in map(tuple, labels):
        seen[label] += 1
        yield (*label, seen[label])
