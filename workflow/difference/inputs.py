"""Which settings, scenarios, rows of tables and versions differ between two runs."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path, PurePosixPath
from typing import Any

from .finished import FinishedRun, Group
from .rows import row_differences

_TABLE_SUFFIXES = (".csv", ".xlsx", ".txt")
_PLACES = ("run.data",)
"""Where the files were matters not; their content is compared."""


def input_groups(a: FinishedRun, b: FinishedRun) -> Iterator[Group]:
    yield "Configuration", _changes(a.manifest["configuration"], b.manifest["configuration"])
    scenarios = a.manifest["scenarios"], b.manifest["scenarios"]
    for name in (name for name in scenarios[0] if name in scenarios[1]):
        yield f"Scenario {name}", _changes(scenarios[0][name], scenarios[1][name])
    files = _files(a), _files(b)
    for table in sorted({*files[0], *files[1]}):
        names = [own.get(table) for own in files]
        if names[0] and names[1]:
            yield names[1], _file_changes((a, names[0]), (b, names[1]))
        else:
            yield f"{names[0] or names[1]}", [f"only in {'A' if names[0] else 'B'}"]
    yield "Versions", _changes(a.manifest["versions"], b.manifest["versions"])


def _files(run: FinishedRun) -> dict[str, str]:
    """The names of the input files. A table is known without its suffix, which may differ."""
    names = (PurePosixPath(name) for name in run.manifest["inputs"])
    return {
        str(name.with_suffix("") if name.suffix.lower() in _TABLE_SUFFIXES else name): str(name)
        for name in names
        if name.parts[0] != "scenarios"  # they are compared as resolved
    }


def _file_changes(*both: tuple[FinishedRun, str]) -> list[str]:
    if len({run.manifest["inputs"][name]["sha256"] for run, name in both}) == 1:
        return []
    first, second = (run.copy_of(name) for run, name in both)
    if first and second and Path(both[0][1]).suffix.lower() in _TABLE_SUFFIXES:
        return row_differences(first, second)
    return ["differs"]


def _changes(a: Mapping[str, Any], b: Mapping[str, Any], prefix: str = "") -> list[str]:
    lines = []
    for key in {**a, **b}:
        before, after, name = a.get(key), b.get(key), prefix + key
        if isinstance(before, Mapping) and isinstance(after, Mapping):
            lines += _changes(before, after, f"{name}.")
        elif before != after and name not in _PLACES:
            lines.append(f"{name}: {_shown(before)} -> {_shown(after)}")
    return lines


def _shown(value: Any) -> str:
    if isinstance(value, Mapping):
        value = {key: part for key, part in value.items() if part not in (None, "", [], {})}
    return "not set" if value is None else json.dumps(value, ensure_ascii=False)
