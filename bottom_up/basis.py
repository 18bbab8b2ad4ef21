"""Keeps the simplex basis in a result, for a later solve to start from."""

import json
import zlib
from typing import Any

import xarray as xr

from .problem import Basis
from .program import Program

_UNIT = "HiGHS basis status"
_OF_POLICY = ("emission_budget", "scenario_constraint")
"""The rows that one policy has and another lacks. They come last."""


def basis_variables(program: Program, basis: Basis) -> dict[str, xr.Variable]:
    columns, rows = basis
    _, checksums = _layout(program)
    return {
        "column_status": xr.Variable("column_status_index", columns, {"unit": _UNIT}),
        "row_status": xr.Variable("row_status_index", rows, {"unit": _UNIT} | checksums),
    }


def basis_for(program: Program, result: xr.Dataset | None) -> Basis | None:
    """What fits this program of a result's basis: all, all but its policy's own rows, or none."""
    if result is None or "row_status" not in result:
        return None
    columns, rows = result["column_status"].to_numpy(), result["row_status"]
    shared, checksums = _layout(program)
    if rows.attrs.get("tables_checksum") != checksums["tables_checksum"]:
        return None
    is_same_policy = rows.attrs.get("policy_checksum") == checksums["policy_checksum"]
    return columns, rows.to_numpy()[: None if is_same_policy else shared]


def _layout(program: Program) -> tuple[int, dict[str, str]]:
    """The number of rows that every policy has, and checksums of the labels."""
    labels = program.row_labels
    shared = next(
        n for n in range(len(labels), -1, -1) if not n or labels[n - 1][0] not in _OF_POLICY
    )
    return shared, {
        "tables_checksum": _checksum([len(program.cost), program.coordinates, labels[:shared]]),
        "policy_checksum": _checksum(labels[shared:]),
    }


def _checksum(labels: Any) -> str:
    return f"{zlib.crc32(json.dumps(labels).encode()):08x}"
