"""Numbers and comparisons in words, right for either sign."""

import math
from collections.abc import Sequence

MINUS = "\N{MINUS SIGN}"
CO2 = "CO\N{SUBSCRIPT TWO}"
CO2_UNIT = f"Mt {CO2}/yr"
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
    """Return an IAMC sector's label, with the IAMC's `AFOFI` spelt out."""
    return "Agriculture" if label == "AFOFI" else label


def people(value: float) -> str:
    """Write a figure to three significant digits, as a count of deaths is no more exact."""
    return number(float(f"{value:.3g}"))


def against(change: float, reference: str, decimals: int = 1) -> str:
    """Write a change in percent as `4.0% below REF`."""
    if math.isnan(change):
        return f"not comparable with {reference}"
    if round(change, decimals) == 0:
        return f"level with {reference}"
    return f"{number(abs(change), decimals)}% {'above' if change > 0 else 'below'} {reference}"


def listed(items: Sequence[str]) -> str:
    """Join items as `a, b and c`."""
    return " and ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))


def gap(fraction: float) -> str:
    """Write the link's gap or tolerance, which is a fraction, in percent."""
    return f"{round(100 * fraction, 4):.3g}%"
