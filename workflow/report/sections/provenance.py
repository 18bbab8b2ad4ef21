"""The section on what the results were computed from, and how to compute them again."""

import json
import shlex
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from ...config.layers import BY_USERS_NAMES
from ...config.schema import Config
from ..page import Block, Details, Paragraph, Section, Table
from ..view import RunView, percent
from ..wording import number

_ALL = "All"
_HASH_DIGITS = 16


def section(run: RunView) -> Section:
    manifest = run.results.manifest
    settings = [
        [key, "not set" if value is None else _written(value)]
        for key, value in _settings(manifest["configuration"])
        if key != "overrides"
    ]
    versions = ", ".join(f"{name} {version}" for name, version in manifest["versions"].items())
    blocks = (
        Paragraph("With the same input files and versions, this command reproduces the run:"),
        Paragraph(command(manifest["configuration"]), "command"),
        *_inputs(manifest["inputs"]),
        *_overrides(manifest),
        *_assumptions(run.results.assumed_rows),
        Table("Configuration", ["Key", "Value"], settings, text_columns=2),
        Paragraph(f"Versions: {versions}.", "note"),
    )
    return Section("provenance", "Provenance", blocks)


def command(configuration: Mapping[str, Any]) -> str:
    """Return the run's command for a POSIX shell, with each setting that is not the default."""
    defaults = dict(_settings(Config.model_validate({}).model_dump(mode="json")))
    words = ["ddplink", "run"]
    for key, value in _settings(configuration):
        if value != defaults.get(key):
            words += ["--set", f"{key}={_written(value)}"]
    return shlex.join(words)


def shown_command(words: Sequence[str]) -> str:
    """Return an external model's command in quotes, with file names in place of full paths."""
    return f'"{shlex.join(Path(w).name if Path(w).is_absolute() else w for w in words)}"'


def _written(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)


def _settings(configuration: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Yield each setting by its dotted key.

    A mapping by users' own names is one setting, as those names need not be fit for a dotted key.
    """
    for key, value in configuration.items():
        if isinstance(value, Mapping) and key not in BY_USERS_NAMES:
            yield from _settings(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def _inputs(inputs: Mapping[str, Any]) -> Iterator[Block]:
    own = [[name, f["sha256"][:_HASH_DIGITS]] for name, f in inputs.items() if not f["shipped"]]
    text = (
        f"These input files replace or add to the shipped ones: {', '.join(n for n, _ in own)}."
        if own
        else "Every input file is the one shipped with ddplink."
    )
    yield Paragraph(f"{text} manifest.json has each file's hash, and iamc.csv the results.")
    if own:
        yield Details("Their hashes", Table("Own input files", ["File", "SHA-256 starts"], own, 2))


def _overrides(manifest: Mapping[str, Any]) -> Iterator[Block]:
    scopes = [
        ("Every scenario", manifest["configuration"]["overrides"]),
        *((name, scenario["overrides"]) for name, scenario in manifest["scenarios"].items()),
    ]
    rows = [
        [name, scope, one["table"], _rows_changed(one["where"]), _change(one), one["source"]]
        for scope, overrides in scopes
        for name, one in overrides.items()
    ]
    if rows:
        yield Paragraph(
            "These overrides then change single rows, in this order. A scenario's own are in its "
            "file, and so not in the command above."
        )
        header = ["Override", "In", "Table", "Rows", "Change", "Source"]
        yield Table("Overrides", header, rows, text_columns=len(header))


def _rows_changed(where: Mapping[str, Sequence[str]]) -> str:
    named = {column: " or ".join(c or "blank" for c in cells) for column, cells in where.items()}
    return "; ".join(f"{column}: {cells}" for column, cells in named.items()) or "All"


def _change(override: Mapping[str, Any]) -> str:
    if override["value"] is None:
        return f"Times {override['times']:.12g}"
    unit = "" if override["unit"] == "1" else f" {override['unit']}"
    return f"Set to {override['value']:.12g}{unit}"


def _assumptions(counts: Mapping[str, tuple[int, int]]) -> Iterator[Block]:
    assumed, total = (sum(column) for column in zip(*counts.values(), strict=True))
    yield Paragraph(
        f"Of the {number(total)} rows in the tables in force, {number(percent(assumed, total))}% "
        "are marked as assumptions, and the rest name a source. Every row counts the same, "
        "whatever its weight in the results."
    )
    rows = [
        [module, number(whole), number(part), number(percent(part, whole))]
        for module, (part, whole) in {**counts, _ALL: (assumed, total)}.items()
    ]
    header = ["Module", "Rows", "Assumptions", "Share, %"]
    yield Table("Assumed data by module", header, rows, totals=[_ALL])
