"""The usual units, converted without pint, which takes long to load. A test holds the two equal."""

import re
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction

_PREFIXES = {"u": -6, "m": -3, "": 0, "k": 3, "M": 6, "G": 9, "T": 12, "P": 15, "E": 18}
_ENERGY = {"mass": 1, "length": 2, "time": -2}
_POWER = {"mass": 1, "length": 2, "time": -3}
_YEAR = 31_557_600
_TOKEN = re.compile(r"\d+(?:e-?\d\d?)?(?![\w.])|[A-Za-z]\w*|\^-?\d\d?|\S", re.ASCII)


@dataclass(frozen=True)
class Measure:
    """A size in SI units, and the power of each dimension."""

    size: Fraction
    powers: dict[str, int]

    def times(self, other: "Measure", power: int = 1) -> "Measure":
        powers = Counter(self.powers)
        powers.update({name: n * power for name, n in other.powers.items()})
        return Measure(self.size * other.size**power, {k: n for k, n in powers.items() if n})


def _family(names: str, size: int | str, powers: dict[str, int], prefixes: str = "") -> "_Units":
    return {
        prefix + name: Measure(Fraction(size) * Fraction(10) ** _PREFIXES[prefix], powers)
        for name in names.split()
        for prefix in ("", *prefixes)
    }


_Units = dict[str, Measure]
_ONE = Measure(Fraction(1), {})
UNITS: _Units = {
    **_family("percent", "1/100", {}),
    **_family("ppm", "1e-6", {}),
    **_family("thousand", 10**3, {}),
    **_family("million", 10**6, {}),
    **_family("billion", 10**9, {}),
    **_family("trillion", 10**12, {}),
    **_family("CNY CNY_2020 yuan RMB", 1, {"money": 1}),
    **_family("person", 1, {"population": 1}),
    **_family("vehicle", 1, {"vehicle": 1}),
    **_family("yr year", _YEAR, {"time": 1}),
    **_family("day", 86_400, {"time": 1}),
    **_family("h", 3600, {"time": 1}),
    **_family("g", "1/1000", {"mass": 1}, "umk"),
    **_family("t", 1000, {"mass": 1}, "kMG"),
    **_family("m", 1, {"length": 1}, "k"),
    **_family("m2", 1, {"length": 2}),
    **_family("m3", 1, {"length": 3}),
    **_family("J", 1, _ENERGY, "kMGTPE"),
    **_family("Wh", 3600, _ENERGY, "kMGTP"),
    **_family("tce", 29_308_000_000, _ENERGY, "kMG"),
    **_family("kgce", 29_308_000, _ENERGY),
    **_family("W", 1, _POWER, "kMGT"),
    **_family("pkm", 1000, {"passenger": 1, "length": 1}),
    **_family("vkm", 1000, {"vehicle": 1, "length": 1}),
    **_family("tkm", 10**6, {"mass": 1, "length": 1}),
}


def measure_of(unit: str) -> Measure | None:
    """None if the unit has a name or a form that only pint knows."""
    tokens = _TOKEN.findall(unit.replace("%", " percent "))[::-1]
    try:
        measure = _product(tokens)
    except (LookupError, ValueError, ZeroDivisionError):
        return None
    return None if tokens else measure


def _product(tokens: list[str]) -> Measure:
    """From left to right. A space multiplies."""
    measure = _factor(tokens)
    while tokens and tokens[-1] != ")":
        if tokens[-1] == "(":
            raise ValueError("pint has its own precedence for a bracket with no sign before it")
        sign = tokens.pop() if tokens[-1] in ("*", "/") else "*"
        measure = measure.times(_factor(tokens), -1 if sign == "/" else 1)
    return measure


def _factor(tokens: list[str]) -> Measure:
    token = tokens.pop()
    if token == "(":
        measure = _product(tokens)
        tokens.pop()
    else:
        measure = Measure(Fraction(token), {}) if token[0].isdigit() else UNITS[token]
    if tokens and tokens[-1].startswith("^"):
        return _ONE.times(measure, int(tokens.pop()[1:]))
    return measure
