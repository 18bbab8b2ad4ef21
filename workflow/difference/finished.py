"""The published files of an output folder."""

import csv
import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from ...data.errors import InputError
from ...data.folders import SHIPPED
from .. import layout
from ..provenance import file_hash

Group = tuple[str, list[str]]
"""A heading and its lines."""


class Series(NamedTuple):
    model: str
    scenario: str
    variable: str
    unit: str


@dataclass(frozen=True)
class FinishedRun:
    folder: Path
    manifest: Mapping[str, Any]
    series: Mapping[Series, Mapping[int, float]]

    @classmethod
    def open(cls, folder: Path) -> "FinishedRun":
        for name in (layout.MANIFEST, layout.IAMC):
            if (folder / (name + layout.OUTDATED_SUFFIX)).exists() and not (folder / name).exists():
                raise InputError(f"{folder}: its last run did not finish. Run it again.")
            if not (folder / name).is_file():
                raise InputError(f"{folder}: has no {name}, so is not a folder of ddplink run.")
        return cls(folder, _manifest(folder / layout.MANIFEST), _series(folder / layout.IAMC))

    def copy_of(self, name: str) -> Path | None:
        """A file with the very content that an input had, if there still is one."""
        digest = self.manifest["inputs"][name]["sha256"]
        places = (self.folder / layout.kept_input(digest, name), SHIPPED / name)
        return next((p for p in places if p.is_file() and file_hash(p) == digest), None)


def _manifest(path: Path) -> Mapping[str, Any]:
    try:
        manifest: dict[str, Any] = json.loads(path.read_bytes())
        if (version := manifest["format_version"]) <= layout.FORMAT_VERSION:
            keys = ("configuration", "scenarios", "inputs", "versions")
            return {key: dict(manifest[key]) for key in keys}
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path}: is not as ddplink wrote it.") from None
    raise InputError(f"{path}: has format {version}, of a later ddplink. Upgrade to read it.")


def _series(path: Path) -> dict[Series, dict[int, float]]:
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            (_, _, _, _, _, *years), *rows = csv.reader(file)
        return {
            Series(model, scenario, variable, unit): {
                int(year): float(cell) for year, cell in zip(years, cells, strict=True) if cell
            }
            for model, scenario, _, variable, unit, *cells in rows
        }
    except (ValueError, csv.Error):
        raise InputError(f"{path}: is not as ddplink wrote it.") from None
