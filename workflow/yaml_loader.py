"""YAML without its traps, and within limits."""

import re
from itertools import pairwise
from typing import Any

import yaml

from ..data import limits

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


class Loader(yaml.SafeLoader):
    """Refuses a key given twice, a figure split at its comma, and more than the limits."""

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
    """[3,500, 4,000] is a list of four, and so is [0,5, 1,5]. [1,2,3] is what it seems."""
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
