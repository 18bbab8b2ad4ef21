"""What each round receives, as a pure function of the records of the rounds before it."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from .acceleration import next_guess
from .convergence import PriceMove, scale
from .curves import Floats
from .handoff import EXCHANGED, KEY
from .settings import Method

_LARGEST_PRICE_STEP = 3000.0
"""Yuan a tonne, or the price itself if that is more."""
_SLOW_SWING = 0.4
"""The share of its miss with which a price comes back from the other side."""
_NOTABLE = 0.2
"""The share of the largest price gap below which a period's gap may just be the others' doing."""
_WIDENING_RANGE = (0.3, 10.0)


def next_handoff(records: Sequence[pd.DataFrame], method: Method = "anderson") -> pd.DataFrame:
    """`plain` passes on what the last round produced, as Yang et al. (2021) do."""
    last = records[-1]
    guess = last["produced"].to_numpy()
    if method == "anderson":
        guess = _shortened(last, _mixed(records))
        is_width = (last["quantity"] == "relief_width").to_numpy()
        guess[is_width] = last["produced"][is_width] * _widening(records)
    return last[KEY].assign(value=guess, unit=last["unit"])


def _mixed(records: Sequence[pd.DataFrame]) -> Floats:
    last = records[-1]
    informed = [record for record in records if record["received"].any()] or [last]
    guess = next_guess(
        [record["received"].to_numpy() for record in informed],
        [record["produced"].to_numpy() for record in informed],
        np.asarray(scale(last), dtype=np.float64),
    )
    is_signed = last["quantity"].map(lambda name: EXCHANGED[name].signed).to_numpy(dtype=bool)
    return np.where(is_signed | (guess > 0), guess, last["produced"])


def _shortened(last: pd.DataFrame, guess: Floats) -> Floats:
    """Go only part of the way to a guess with a very different carbon price.

    A cap's first dual can be many times its final one, and would wreck the economy's demands.
    """
    is_price = (last["quantity"] == "carbon_price").to_numpy()
    origin = last["received"].to_numpy() if last["received"].any() else guess * ~is_price
    allowed = np.maximum(_LARGEST_PRICE_STEP, origin[is_price])
    excess = (abs(guess - origin)[is_price] / allowed).max(initial=1.0)
    return guess if excess == 1 else np.asarray(origin + (guess - origin) / excess)


def _widening(records: Sequence[pd.DataFrame]) -> Floats | float:
    """By period, a factor that brings the cap's relief closer to the economy's own response.

    On a kink, the price produced moves with the price received by 1 less the ratio of the two. So a
    price that swings from side to side needs a wider relief, and one that creeps a narrower.
    """
    if len(records) < 2:
        return 1.0
    move, last = PriceMove.between(*records[-2:]), records[-1]
    gaps = last.loc[last["quantity"] == "carbon_price", "gap"].to_numpy()
    is_off = ((move.left < -_SLOW_SWING) | move.creeps) & (gaps > _NOTABLE * gaps.max(initial=0.0))
    return np.where(is_off, np.clip(1 - move.slope, *_WIDENING_RANGE), 1.0)
