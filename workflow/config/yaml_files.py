"""Reads YAML strictly, and turns pydantic's findings into messages that name the key."""

import re
from collections.abc import Iterator, Sequence
from copy import deepcopy
from functools import lru_cache
from itertools import pairwise
from pathlib import Path
from typing import Any, TypeVar, get_args

import yaml
from pydantic import BaseModel, ValidationError

from ...data.errors import InputError, unknown
from ...data.reader import files as limits
from ...data.reader.files import decode
from ...data.reader.sheets import visible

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
_WHOLE = r"[-+]?(0|[1-9]\d{0,300}|[1-9]\d{0,2}(_\d{3}){1,9})"
_TYPED = {
    "bool": "true|True|TRUE|false|False|FALSE",
    "int": _WHOLE,
    "float": rf"({_WHOLE}\.\d*|\.\d+)([eE][-+]\d+)?",
    "null": "~|null|Null|NULL|",
    "merge": "<<",
}
"""All else stays text, which a setting may read as a number. YAML itself would make false of NO,
8 of 010, 90 of 1:30, 20202030 of 2020_2030 and a date of 2030-01-01."""


def parse_yaml(text: str, place: str) -> Any:
    """Parse YAML text. An error names the `place`, the line and the likely slip."""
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


_parsed_once = lru_cache(parse_yaml)
"""A scenario is read again for each scenario that extends it, and may be thousands of lines."""


def read_yaml(path: Path) -> dict[Any, Any]:
    """Read the mapping in a file. An empty file is an empty mapping."""
    try:
        text = _text_of(path)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}.") from None
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None
    content = deepcopy(_parsed_once(text, path.name))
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
    """Return the line of a nested key in a valid file, or None if the key is not there."""
    node, line = yaml.compose(_text_of(path), Loader), None
    for wanted in keys:
        pairs = node.value if isinstance(node, yaml.MappingNode) else []
        if not (found := [pair for pair in pairs if pair[0].value == wanted]):
            return None
        key, node = found[0]
        line = key.start_mark.line + 1
    return line


def validated(model: type[Model], content: Any, place: str) -> Model:
    """Validate `content` against a pydantic model, or raise InputError with every fault."""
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


class Loader(yaml.SafeLoader):
    """A loader that refuses a repeated key, a figure split at its comma, and too large a file."""

    yaml_implicit_resolvers = {
        None: [
            (f"tag:yaml.org,2002:{kind}", re.compile(f"({pattern})$", re.ASCII))
            for kind, pattern in _TYPED.items()
        ]
    }

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self._depth = self._values = 0
        self._sizes: dict[yaml.Node, tuple[int, int]] = {}
        """How many values and levels each finished node stands for, with its aliases expanded."""

    def compose_node(self, parent: yaml.Node | None, index: int) -> yaml.Node:
        event, before = self.peek_event(), self._values  # type: ignore[no-untyped-call]
        self._check_size(1, event.start_mark)
        self._depth += 1
        node = super().compose_node(parent, index)
        self._depth -= 1
        assert node is not None
        if not isinstance(event, yaml.AliasEvent):
            _check(node)
            levels = max((self._sizes[child][1] for child in _children(node)), default=0)
            self._sizes[node] = (self._values + 1 - before, levels + 1)
        elif node not in self._sizes:
            raise _refusal("this alias is inside what it stands for", event.start_mark)
        self._values = before + self._sizes[node][0]
        self._check_size(self._sizes[node][1], event.start_mark)
        return node

    def _check_size(self, levels: int, mark: Any) -> None:
        if self._depth + levels > limits.YAML_DEPTH:
            raise _refusal(f"is nested beyond the limit of {limits.YAML_DEPTH} levels", mark)
        if self._values > limits.YAML_VALUES:
            raise _refusal(f"has more than the limit of {limits.YAML_VALUES:,} values", mark)


def _refusal(problem: str, mark: Any) -> yaml.MarkedYAMLError:
    return yaml.MarkedYAMLError(problem=problem, problem_mark=mark)


def _children(node: yaml.Node) -> list[yaml.Node]:
    if isinstance(node, yaml.MappingNode):
        return [part for pair in node.value for part in pair]
    return node.value if isinstance(node, yaml.SequenceNode) else []


def _check(node: yaml.Node) -> None:
    if isinstance(node, yaml.MappingNode):
        _check_keys(node)
    _check_commas(node)


def _check_keys(node: yaml.MappingNode) -> None:
    seen = set()
    for key in (key for key, _ in node.value if isinstance(key, yaml.ScalarNode)):
        name = re.sub(r"^\+?(\d+)(\.0*)?$", r"\1", key.value)  # 2030.0 is 2030
        if name in seen:
            raise _refusal(f'the key "{key.value}" is given twice', key.start_mark)
        seen.add(name)


def _check_commas(node: yaml.Node) -> None:
    """Refuse figures that YAML would split, as in [3,500, 4,000] or [0,5, 1,5], but not [1,2,3]."""
    pairs = list(pairwise(_children(node)))
    tight = [(a, b) for a, b in pairs if b.start_mark.index == a.end_mark.index + 1]
    for first, second in tight:
        if not (isinstance(first.value, str) and isinstance(second.value, str)):
            continue
        text = f"{first.value},{second.value}"
        is_figure = re.fullmatch(r"-?\d{1,3},\d+(\.\d+)?%?", text)
        if is_figure and (len(tight) < len(pairs) or re.match(r"0\d", second.value)):
            problem = (
                f"{text} would be read as two figures. Write one with no comma, "
                "or put a space after the comma between two"
            )
            raise _refusal(problem, first.start_mark)
