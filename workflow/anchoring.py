"""The paths in a configuration file start from that file's folder, wherever the command is run."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from copy import deepcopy
from pathlib import Path
from typing import Any

from .own_command import anchored, words_of

_PATHS = ("run.data", "run.out", "health.risk_curves", "report.compare")
_COMMANDS = ("link.economy_command", "link.energy_command")


def anchored_to(
    file: Path, written: Mapping[Any, Any], content: Mapping[Any, Any] | None = None
) -> dict[Any, Any]:
    """What is `written` in a file, with absolute paths. Validation is left to find its faults.

    Or else some `content` that the file is a layer of, where no later layer replaced them.
    """
    folder, result = file.absolute().parent, deepcopy(dict(content or written))
    for *sections, key in _places(written):
        value, section = _section(written, sections).get(key), _section(result, sections)
        if value is None or section.get(key) != value:
            continue
        if (setting := ".".join(map(str, (*sections, key)))) in _COMMANDS:
            with suppress(ValueError):
                section[key] = list(anchored(words_of(value), setting, folder))
        else:
            section[key] = _below(folder, value)
    return result


def _below(folder: Path, value: Any) -> Any:
    """A path, or a list of them."""
    if isinstance(value, list):
        return [_below(folder, one) for one in value]
    return str(folder / value) if isinstance(value, str) else value


def _places(written: Mapping[Any, Any]) -> Iterator[list[Any]]:
    yield from (setting.split(".") for setting in (*_PATHS, *_COMMANDS))
    yield from (["models", name, "file"] for name in _section(written, ["models"]))


def _section(content: Any, keys: list[Any]) -> dict[Any, Any]:
    for key in keys:
        content = content.get(key) if isinstance(content, dict) else None
    return content if isinstance(content, dict) else {}
