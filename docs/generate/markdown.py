"""Tables and numbers as the manual writes them."""

import math
from collections.abc import Iterable, Sequence

MISSING = "n/a"


def table(header: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1) -> str:
    """Return a Markdown table. Columns after the first `text_columns` are aligned to the right."""
    rule = "|" + "".join("---|" if n < text_columns else "--:|" for n in range(len(header)))
    return "\n".join([_line(header), rule, *map(_line, rows)])


def _line(cells: Sequence[str]) -> str:
    escaped = (cell.replace("|", r"\|") for cell in cells)
    return "|" + "".join(f" {cell} |" if cell else " |" for cell in escaped)


def number(value: float, decimals: int = 0) -> str:
    """Return a figure with commas and a true minus sign. `decimals=-3` rounds to thousands."""
    if math.isnan(value):
        return MISSING
    return f"{round(value, decimals):z,.{max(decimals, 0)}f}".replace("-", "\N{MINUS SIGN}")


def code(names: Iterable[str]) -> str:
    """Return names in code type, with commas between them."""
    return ", ".join(f"`{name}`" for name in names)
