"""Prints the manual's page of equations from the docstrings of the formulation."""

import inspect
import sys
from collections.abc import Callable, Iterator
from textwrap import dedent
from typing import Any

from . import OF_POLICY, OF_TABLES, limits
from .objective import system_cost
from .variables import Model

_INTRODUCTION = """\
# Formulation of the energy model

The variables, objective and constraints of the [energy model](../models/energy-model.md).
Parameters have the names that they have in the [energy tables](energy-tables.md).
`python -m ddplink.bottom_up.formulation.page` prints this page from the code's docstrings.
"""


def page() -> str:
    """Return the page as Markdown."""
    return "\n".join([_INTRODUCTION, *_sections()])


def _sections() -> Iterator[str]:
    yield _section("## Variables", Model)
    yield _section("## Objective", system_cost)
    constraints: list[Callable[..., Any]] = [*OF_TABLES, *OF_POLICY, limits.user_constraint]
    for topic in dict.fromkeys(constraint.__module__ for constraint in constraints):
        yield f"## {topic.rpartition('.')[2].capitalize()}\n\n{sys.modules[topic].__doc__}\n"
        for constraint in (c for c in constraints if c.__module__ == topic):
            yield _section(f"### `{constraint.__name__}`", constraint)


def _section(heading: str, documented: object) -> str:
    """Format a docstring. The second paragraph, and any indented paragraph, holds equations."""
    paragraphs = (inspect.getdoc(documented) or "").split("\n\n")
    blocks = (
        f"```text\n{dedent(text)}\n```" if n == 1 or text[0] == " " else text
        for n, text in enumerate(paragraphs)
    )
    return "\n\n".join([heading, *blocks]) + "\n"


if __name__ == "__main__":
    sys.stdout.write(page())
