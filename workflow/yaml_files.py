"""Reads YAML strictly, and turns pydantic's findings into messages that name the key."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, TypeVar, get_args

import yaml
from pydantic import BaseModel, ValidationError

from ..data import limits
from ..data.decoding import decode
from ..data.errors import InputError, unknown
from ..data.pages import visible
from .yaml_loader import Loader

Model = TypeVar("Model", bound=BaseModel)

_HINTS = {
    r"'\t'": " Indent with spaces, not tabs.",
    "'%'": ' Put a unit such as "%" in quotes.',
    "escape": " Put a Windows path in single quotes.",
}
_SLIPS = {
    r"^[ -]*\w[\w.]*\N{FULLWIDTH COLON}": 'a full-width colon: type ": " instead',
    r"^[^#\n{]*\{[^#\n{}]*\N{FULLWIDTH COMMA}": 'a full-width comma: type ", " instead',
    r"^ *\w[\w.]*:[^\s/\\]": "no space after its colon",
}
"""What may be the cause where YAML cannot be parsed."""
_WIDE_INDENT = re.compile(r"^ *\u3000[ \u3000]*[A-Za-z0-9_.]+:", re.MULTILINE)


def parse_yaml(text: str, place: str) -> Any:
    if indent := _WIDE_INDENT.search(text):
        raise InputError(
            f"{place}, line {_line_at(indent)}: is indented with full-width spaces. Use plain ones."
        )
    try:
        return yaml.load(text, Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        hint = "".join(hint for sign, hint in _HINTS.items() if sign in str(error.problem))
        raise InputError(f"{place}{line}: {error.problem}.{hint}{_slip_hint(text)}") from None
    except (yaml.YAMLError, ValueError, LookupError, AttributeError) as error:  # as from !!bool x
        raise InputError(f"{place}: this is not valid YAML ({error}).") from None


def read_yaml(path: Path) -> dict[Any, Any]:
    """The mapping in a file; an empty file is an empty mapping."""
    try:
        text = _text_of(path)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}.") from None
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None
    content = parse_yaml(text, path.name)
    if not isinstance(content, dict | None):
        hint = _slip_hint(text)
        raise InputError(f'{path.name}: expected lines of the form "key: value".{hint}')
    return content or {}


def _text_of(path: Path) -> str:
    return visible(decode(limits.content_of(path, limits.YAML_BYTES)))


def _slip_hint(text: str) -> str:
    for pattern, slip in _SLIPS.items():
        if match := re.search(pattern, text, re.MULTILINE):
            return f" Line {_line_at(match)} has {slip}."
    return ""


def _line_at(match: re.Match[str]) -> int:
    return match.string.count("\n", 0, match.start()) + 1


def line_of(path: Path, keys: Sequence[str]) -> int | None:
    """The line of a nested key in a file that `read_yaml` accepts; None if it is not there."""
    node, line = yaml.compose(_text_of(path), Loader), None
    for wanted in keys:
        pairs = node.value if isinstance(node, yaml.MappingNode) else []
        if not (found := [pair for pair in pairs if pair[0].value == wanted]):
            return None
        key, node = found[0]
        line = key.start_mark.line + 1
    return line


def validated(model: type[Model], content: Any, place: str) -> Model:
    """Raises InputError with every fault."""
    try:
        return model.model_validate(content)
    except ValidationError as error:
        raise InputError(f"{place}, {fault}" for fault in _faults(model, error)) from None


def _faults(model: type[BaseModel], error: ValidationError) -> Iterator[str]:
    for fault in error.errors():
        path = [str(part) for part in fault["loc"] if part != "[key]"]
        if fault["type"] == "extra_forbidden":
            message = unknown("key", path[-1], _keys_at(model, path[:-1]))
        elif fault["type"] == "value_error":
            message = fault["msg"].removeprefix("Value error, ")
        elif fault["type"] == "missing":
            message = "is missing."
        elif fault["input"] is None:
            message = "is blank. Give it a value, or delete it."
        elif fault["type"] == "tuple_type":
            message = f"expected a list, such as [{fault['input']}]."
        elif fault["type"] in ("model_type", "dict_type"):
            message = f'expected "key: value" pairs, not {str(fault["input"])[:40]}.'
        else:
            message = f"{fault['msg'].removeprefix('Input ')}, not {str(fault['input'])[:40]}."
        yield f"{'.'.join(path)}: {message}"


def _keys_at(model: type[BaseModel], path: list[str]) -> list[str]:
    kind: Any = model
    for part in path:
        fields = getattr(kind, "model_fields", None)
        kind = fields[part].annotation if fields else get_args(kind)[-1]
    return list(kind.model_fields)
