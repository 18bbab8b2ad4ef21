"""Unit conversion. pint is loaded only for a unit that is not among the common ones."""

import atexit
import math
import os
import re
import shutil
import tempfile
from contextlib import suppress
from functools import cache
from typing import Any

from .common_units import measure_of
from .unit_spelling import spelt_out

_LONGEST = 200
_CACHE = "IAM_UNITS_CACHE"
_DEFINITIONS = (
    "CNY_2020 = [yuan] = CNY = yuan = RMB",
    "person = [population] = _ = people",
    "kgce = tce / 1000",
    "gce = kgce / 1000",
    "m2 = meter ** 2",
    "m3 = meter ** 3",
    # Otherwise read as a prefix to the two above, which makes km2 a thousand square metres.
    *(f"{prefix}m{n} = {prefix}m ** {n}" for prefix in ("k", "h", "d", "c", "m") for n in (2, 3)),
)
# pint evaluates a unit as arithmetic, so a tower of powers would never return.
_UNUSUAL_POWER = re.compile(r"(\*\*|\^)(?!\s*-?\d\d?\s*([/)]|\*(?!\*)|\s\w|$))")
_POWER = re.compile(r"(\*\*|\^)\s*-?\d+")
_NUMBER = re.compile(r"(?<![\w.])[\d.]+(?:[eE][+-]?\d+)?")
_POWER_OF_TEN = re.compile(r"(10*(\.0*)?|0?\.0*1)([eE][+-]?\d+)?")
# pint skips these, or what follows them.
_SKIPPED = re.compile(r"""[,#$?!'"`\\]|[^\w\x00-\x7f°]""")
# pint takes these for short tons, thousandths and square megametres. Few who write them do.
_AMBIGUOUS = re.compile(
    r"(?<![A-Za-z_])((k|M|G|kilo|mega|giga)?tons?|m(t|tce|toe|W|Wh)|MBtu|[MGT]m(\^|\*\*)[23])\b"
)
_FRACTIONS = ("deci", "centi", "milli", "micro", "nano", "pico", "femto", "atto", "zepto", "yocto")
_DIVIDED = ("gram", "meter", "liter")


class _FractionError(ValueError):
    """mCNY, pJ and PJ/pa have a meaning to pint, but never the one that was meant."""


@cache
def _registry() -> Any:
    # Its usual cache is shared and written in place, so jobs that start together would spoil it.
    is_set = _CACHE in os.environ
    if not is_set:
        os.environ[_CACHE] = tempfile.mkdtemp()
        atexit.register(shutil.rmtree, os.environ[_CACHE], ignore_errors=True)
    try:
        from iam_units import registry
    finally:
        if not is_set:
            del os.environ[_CACHE]
    for definition in _DEFINITIONS:
        registry.define(definition)
    return registry


def _misreading(unit: str) -> str | None:
    """Why pint, which reads a unit as arithmetic, would give it a meaning that it does not have."""
    if len(unit) > _LONGEST:
        return f"A unit has {_LONGEST} characters at most."
    if _UNUSUAL_POWER.search(unit):
        return "Write a power as in m^3 or 10^4 t."
    if match := _SKIPPED.search(unit):
        return f"A unit cannot hold the character {match[0]}"
    if match := _AMBIGUOUS.search(unit):
        return f'"{match[0]}" is ambiguous. Write t for tonnes, and 1e6 for millions.'
    bases = _POWER.sub("", unit)
    if unit != "1" and _NUMBER.fullmatch(bases.strip("+-")):
        return 'A number is not a unit. For a pure number, write "1".'
    if not all(_POWER_OF_TEN.fullmatch(number) for number in _NUMBER.findall(bases)):
        return "A number in a unit multiplies it, and must be a power of ten."
    return None


@cache
def conversion_factor(unit: str, expected: str) -> float:
    """What a figure in `unit` is multiplied by to give it in `expected`.

    Raises ValueError, with a message for the user, if the two measure different things.
    """
    if unit == expected:
        return 1.0
    refusal = ValueError(f'cannot convert "{unit}" to "{expected}".')
    unit, expected = spelt_out(unit), spelt_out(expected)
    for written in (unit, expected):
        if reason := _misreading(written):
            raise ValueError(f"{refusal} {reason}")
    try:
        factor = _ratio(unit, expected)
    except _FractionError as error:
        raise ValueError(f"{refusal} {error}") from None
    except Exception as error:  # pint's parser raises many unrelated types
        raise refusal from error
    if not 0 < factor < math.inf:
        raise refusal
    return float(f"{factor:.14g}")  # so that kW to GW is 1e-6 exactly


def _ratio(unit: str, expected: str) -> float:
    given, wanted = measure_of(unit), measure_of(expected)
    if given and wanted:
        return float(given.size / wanted.size) if given.powers == wanted.powers else math.nan
    registry = _registry()
    for name, _ in (registry.Quantity(1.0) * registry(unit)).unit_items():
        prefix, base, _ = registry.parse_unit_name(name)[0]
        if prefix in _FRACTIONS and base not in _DIVIDED:
            raise _FractionError(f"It would be read with {name}. Write 1e6 for millions.")
    ratio = registry.Quantity(1.0) * registry(unit) / registry(expected)
    return float(ratio.to("dimensionless").magnitude)


def beside_percent_sign(unit: str) -> str:
    """The unit of a figure such as "5%" once that has been read as 0.05.

    Raises ValueError unless the unit is that of a share or of a yearly rate.
    """
    # "5%" with the unit "%/yr" says it twice, and means it once.
    plain = re.sub(r"^(%|\N{FULLWIDTH PERCENT SIGN}|percent\b)", "1", unit)
    for expected in ("1", "1/yr"):
        with suppress(ValueError):
            if conversion_factor(plain, expected) == 1:
                return plain
    raise ValueError(f'"{unit}" does not go with a percent sign. Give the figure without one.')
