"""All that the launcher decides, as the Snakefile and each job read it."""

import hashlib
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from ...linking.scenario import LINKED_MODULES
from .. import layout
from ..config import Config
from .case import Case
from .definition import Sweep

CENTRAL = "central"
MODULES_READ = (*LINKED_MODULES, "health")


class Member(BaseModel):
    name: str
    """`central`, or a number from 1."""
    key: str
    values: dict[str, Any]


class Plan(BaseModel):
    sweep: Sweep
    base: Config
    members: list[Member]
    """The central one first."""
    files: list[Path]
    """The source files, and those that settings name."""
    fingerprint: str
    manifest: dict[str, Any]

    @classmethod
    def open(cls, out: Path) -> "Plan":
        return cls.model_validate_json((out / layout.SETTINGS).read_bytes())

    def to_json(self) -> dict[str, Any]:
        """Which keys a sweep's file gave is part of its meaning."""
        sweep = self.sweep.model_dump(mode="json", exclude_unset=True)
        return self.model_dump(mode="json") | {"sweep": sweep}


def fingerprint(base: Case, files: Iterable[Path]) -> str:
    """Of `files`, the tables and the scenarios' files, as they are now."""
    sources = base.sources
    scenarios = [path for name in base.scenarios for path in sources.scenario_files(name)]
    paths = (*files, *sources.tables(*MODULES_READ), *scenarios)
    return digest([[path.name, hashlib.sha256(path.read_bytes()).hexdigest()] for path in paths])


def digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()[:20]
