"""The undamped gap between what a round received and what it produced."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..data.errors import SolveError
from .curves import Floats
from .handoff import KEY
from .settings import LEAST_ROUNDS

_SHARE_OF_GROUP = 1e-3
_GROUP_OF = {
    "energy_use": "energy_use",
    "co2": "co2",
    "extra_cost": "system_cost",
    "excise": "system_cost",
}
_FIXED_FLOORS = {"carbon_price": 10.0, "gdp_change": 0.2}
_RELIEF_SCALE = 0.01
"""Relief is measured against this share of the base year's CO2."""
_COPIED = "relief_width"
"""The energy model only passes it on, so it proves nothing."""
_TINY = 1e-9
_CREEP = 0.7
_LEAST_SHOWN = 0.005


def compare(
    received: pd.DataFrame | None, *products: pd.DataFrame, earlier: Sequence[pd.DataFrame] = ()
) -> pd.DataFrame:
    """A round's record: for every figure, what was received, what was produced, and the gap.

    A first round that receives nothing is recorded with zeros. `earlier` are the records so far.
    """
    produced = pd.concat(products, ignore_index=True)
    record = produced[KEY].assign(
        received=0.0 if received is None else received["value"].to_numpy(),
        produced=produced["value"],
        unit=produced["unit"],
    )
    record.loc[record["quantity"] == "relief", "received"] = 0.0  # agreement means none
    record["gap"] = (record["produced"] - record["received"]).abs() / scale(record)
    if earlier:
        record.loc[record["quantity"] == "carbon_price", "gap"] /= _undamped(earlier[-1], record)
    return record


class PriceMove(NamedTuple):
    """By period, how the carbon price went from one round to the next."""

    slope: Floats
    """The change in the price produced over that in the price received; 0 if that says nothing."""
    left: Floats
    """The later miss over the earlier; negative if the price swung to the other side."""

    @classmethod
    def between(cls, *records: pd.DataFrame) -> "PriceMove":
        prices = (record[record["quantity"] == "carbon_price"] for record in records)
        before, last = (price[["received", "produced"]].to_numpy().T for price in prices)
        moved, answered = last - before
        miss_before, miss = (produced - received for received, produced in (before, last))
        is_telling = miss_before * moved > 0
        return cls(
            slope=np.divide(answered, moved, out=np.zeros(len(moved)), where=is_telling),
            left=np.divide(miss, miss_before, out=np.zeros(len(moved)), where=is_telling),
        )

    @property
    def creeps(self) -> NDArray[np.bool_]:
        """Where the price's target moves on by most of each step that is taken towards it."""
        return (self.left > 0) & (self.slope > _CREEP)


def _undamped(before: pd.DataFrame, record: pd.DataFrame) -> Floats | float:
    """By period, the share of its true distance from agreement that a price's miss shows.

    A relief wider than the economy's response holds the price back, as damping would.
    """
    used = record.loc[record["quantity"] == "relief", "produced"].to_numpy() != 0
    if not used.any():
        return 1.0
    move = PriceMove.between(before, record)
    return np.where(used & move.creeps, np.maximum(1 - move.slope, _LEAST_SHOWN), 1.0)


def scale(record: pd.DataFrame) -> "pd.Series[float]":
    """A gap's denominator: the figure produced, but at least a floor."""
    size = record["produced"].abs().astype(float)
    totals = size.groupby([record["quantity"], record["year"]]).sum()
    groups = pd.MultiIndex.from_arrays([record["quantity"].map(_GROUP_OF), record["year"]])
    floor = _SHARE_OF_GROUP * totals.reindex(groups).fillna(0.0).to_numpy()
    fixed = record["quantity"].map(_FIXED_FLOORS).fillna(_TINY).to_numpy()
    scales = size.clip(lower=pd.Series(np.maximum(floor, fixed), index=size.index))
    emitted = totals.get(("co2", record["year"].min()), 0.0)
    scales[record["quantity"] == "relief"] = max(_RELIEF_SCALE * emitted, _TINY)
    scales[record["quantity"] == _COPIED] = np.inf
    return scales


def has_converged(round_: int, record: pd.DataFrame, tolerance: float) -> bool:
    return round_ >= LEAST_ROUNDS and bool((record["gap"] <= tolerance).all())


def worst_gaps(record: pd.DataFrame) -> pd.DataFrame:
    """The worst figure of each kind, the worst first: its name as `quantity`, and its `gap`."""
    worst = record.sort_values("gap", ascending=False, kind="stable", na_position="first")
    worst = worst[worst["quantity"] != _COPIED].drop_duplicates("quantity")
    names = ["|".join(str(part) for part in key if part != "") for key in worst[KEY].to_numpy()]
    return pd.DataFrame({"quantity": names, "gap": worst["gap"].to_numpy()})


def summary(scenario: str, records: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """The rows of convergence.csv for one scenario."""
    rounds = [
        worst_gaps(record).assign(scenario=scenario, round=number)
        for number, record in enumerate(records, 1)
    ]
    return pd.concat(rounds, ignore_index=True)[["scenario", "round", "quantity", "gap"]]


def progress_line(scenario: str, round_: int, record: pd.DataFrame) -> str:
    worst = worst_gaps(record).iloc[0]
    return f"{scenario} round {round_}: gap {worst['gap']:.2%}, worst {worst['quantity']}"


def require_convergence(scenario: str, records: Sequence[pd.DataFrame], tolerance: float) -> None:
    if has_converged(len(records), records[-1], tolerance):
        return
    worst = worst_gaps(records[-1]).head(3)
    lines = [f"  {quantity}: {gap:.2%}" for quantity, gap in worst.to_numpy()]
    heading = (
        f"{scenario} did not converge to {100 * tolerance:g}% by round {len(records)} "
        f"(link.max_rounds; it takes {LEAST_ROUNDS} rounds at least). The largest gaps:"
    )
    raise SolveError("\n".join([heading, *lines]))
