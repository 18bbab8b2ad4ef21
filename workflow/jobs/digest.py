"""Keeps the work that a report does before health, for a rerun that changes only `health`."""

import hashlib
import json
import pickle
import zlib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...data.files import replacing
from .. import layout
from ..iamc import Rows, rows_before_health
from ..results import Results, ScenarioResults, files_before_health, read_before_health

Digest = tuple[Results, Rows]


def digest(out: Path, manifest: Mapping[str, Any], code: str) -> Digest:
    """It is made anew if any table, result, package, source file or other setting has changed."""
    key, path = _key(out, manifest, code), out / layout.DIGEST
    if path.is_file() and (stored := path.read_bytes()).startswith(key):
        kept: Digest = pickle.loads(zlib.decompress(stored.removeprefix(key)))
        return kept
    results = read_before_health(out, manifest)
    rows = rows_before_health(results)
    scenarios = {name: _lightened(one) for name, one in results.scenarios.items()}
    made = replace(results, scenarios=scenarios), rows
    with replacing(path) as temporary:
        temporary.write_bytes(key + zlib.compress(pickle.dumps(made), 1))
    return made


def _key(out: Path, manifest: Mapping[str, Any], code: str) -> bytes:
    others = {**manifest, "configuration": {**manifest["configuration"], "health": None}}
    key = hashlib.sha256(json.dumps([others, code]).encode())
    for path in files_before_health(out, manifest):
        key.update(path.read_bytes())
    return key.digest()


def _lightened(scenario: ScenarioResults) -> ScenarioResults:
    """The energy model alone is large, and beyond its rows only its emissions are read."""
    alone = {m: x[["emissions"]] if m == "bottom_up" else x for m, x in scenario.alone.items()}
    return replace(scenario, alone=alone)
