"""Numbers and comparisons in words, right for either sign."""

import math
from collections.abc import Sequence

MINUS = "\N{MINUS SIGN}"
CO2 = "CO\N{SUBSCRIPT TWO}"
MONEY = "billion yuan/yr"
CONCENTRATION = "\N{MICRO SIGN}g/m\N{SUPERSCRIPT THREE}"


def number(value: float, decimals: int = 0) -> str:
    if not math.isfinite(value):
        return "n/a"
    rounded = round(value, decimals)
    sign = MINUS if rounded < 0 else ""
    return f"{sign}{abs(rounded):,.{decimals}f}"


def signed(value: float, decimals: int = 0) -> str:
    return ("+" if round(value, decimals) > 0 else "") + number(value, decimals)


def sector_name(label: str) -> str:
    """The IAMC's name for farming means little to others."""
    return "Agriculture" if label == "AFOFI" else label


def people(value: float) -> str:
    """To three significant digits: a count of deaths is no more exact than that."""
    return number(float(f"{value:.3g}"))


def against(change: float, yardstick: str, decimals: int = 1) -> str:
    """A change in percent, as `4.0% below REF`."""
    if math.isnan(change):
        return f"not comparable with {yardstick}"
    if round(change, decimals) == 0:
        return f"level with {yardstick}"
    return f"{number(abs(change), decimals)}% {'above' if change > 0 else 'below'} {yardstick}"


def listed(items: Sequence[str]) -> str:
    """As `a, b and c`."""
    return " and ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))


def gap(fraction: float) -> str:
    return f"{round(100 * fraction, 4):.3g}%"
