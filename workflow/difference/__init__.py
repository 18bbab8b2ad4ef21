"""`ddplink diff`: how two finished runs differ, as lines of text."""

from collections.abc import Iterator
from pathlib import Path

from .finished import FinishedRun
from .inputs import input_groups
from .results import result_groups

_INDENT = "  "


def difference(first: Path, second: Path, most: int | None) -> Iterator[str]:
    """`most` is the length at which a list is cut short."""
    runs = FinishedRun.open(first), FinishedRun.open(second)
    parts = {"inputs": list(input_groups(*runs)), "results": list(result_groups(*runs))}
    yield from (f"A: {first}", f"B: {second}")
    for part, groups in parts.items():
        filled = [(heading, lines) for heading, lines in groups if lines]
        yield ""
        yield part.capitalize() if filled else f"The {part} are the same."
        for heading, lines in filled:
            yield _INDENT + heading
            yield from (2 * _INDENT + line for line in lines[:most])
            if most is not None and len(lines) > most:
                yield f"{2 * _INDENT}and {len(lines) - most:,} more; --all lists them"
