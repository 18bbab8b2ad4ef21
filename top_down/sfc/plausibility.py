"""Where a path leaves the range in which its model can be believed."""

from __future__ import annotations

from typing import NamedTuple

from ..dynare.deferred import pd
from .inputs import Bound, Model

_ROUNDING = 1e-9


class Breach(NamedTuple):
    year: int
    reason: str


def first_breach(model: Model, paths: pd.DataFrame) -> Breach | None:
    """The first year to withhold, with every bound that it breaches."""
    found = _breaches(model, paths, "withhold")
    if not found:
        return None
    first = found[0].year
    return Breach(first, " ".join(reason for year, reason in found if year == first))


def warnings(model: Model, paths: pd.DataFrame) -> list[str]:
    return [f"{year}: {reason}" for year, reason in _breaches(model, paths, "warn")]


def _breaches(model: Model, paths: pd.DataFrame, effect: str) -> list[Breach]:
    """The first breach of each bound, earliest first."""
    found, path = [], dict(zip(paths.columns, paths.to_numpy().T, strict=True))
    for bound in (bound for bound in model.bounds if bound.effect == effect):
        values = path[bound.variable]
        is_outside = (values - bound.value) * (1 if bound.side == "upper" else -1) > _ROUNDING
        if is_outside.any():
            at = int(is_outside.argmax())
            found.append(Breach(int(paths.index[at]), _describe(model, bound, values[at])))
    return sorted(found, key=lambda breach: breach.year)


def _describe(model: Model, bound: Bound, value: float) -> str:
    label, unit = model.equations.labels[bound.variable], model.equations.units[bound.variable]
    side, unit = "above" if bound.side == "upper" else "below", "" if unit == "1" else f" ({unit})"
    figure = f"{value:,.0f}" if abs(value) >= 1e3 else f"{value:.4g}"
    return f"{label} at {figure}{unit}, {side} the bound of {bound.value:g}."
