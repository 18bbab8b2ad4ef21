"""An emission cap that gives way a little, at prices near an expected price.

At a kink of its abatement curve an LP returns the price of either side, so an economy that is given
that price can swing between the two for ever. A stepped curve of abatement from outside the LP
stands for the economy's response, and lets the LP return a price between the two. This is
Böhringer and Rutherford's decomposition, applied to the one dual that the economy is given.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ...data.arrays import Floats
from .compiled import CompiledLP, Instance, Integers

_PRICE_OFFSET = 500.0
"""CNY a tonne. Prices are compared after adding it, so that the curve has a slope at zero."""
_EDGES = np.append(0.0, 2e-6 * 1.2 ** np.arange(76))
"""The edges of the steps on each side, as logarithms of a price ratio. The last is about 1.7."""
_MIDDLES = (_EDGES[1:] + _EDGES[:-1]) / 2
_LOG_RATIOS = np.concatenate([_MIDDLES, -_MIDDLES])


@dataclass(frozen=True)
class ElasticCap:
    """A cap that emissions may exceed by  width * ln((price + 500) / (expected + 500)).

    So the cap holds exactly where the price is as expected. Both arrays are by period.
    """

    emission: str
    expected_prices: Floats
    widths: Floats
    """In Mt. Zero where the cap is to hold exactly."""


def with_elastic_cap(lp: CompiledLP, instance: Instance, cap: ElasticCap) -> Instance:
    """Return the instance with one more column for each period and step of the curve."""
    emission = lp.coordinates["emission"].index(cap.emission)
    rows = np.repeat(lp.emission_rows[emission], len(_LOG_RATIOS))
    signs = np.sign(_LOG_RATIOS)
    expected = cap.expected_prices.clip(min=0)[:, None]
    prices = (expected + _PRICE_OFFSET) * np.exp(_LOG_RATIOS) - _PRICE_OFFSET
    steps = sparse.csc_array(
        (np.resize(signs, len(rows)), (rows, np.arange(len(rows)))),
        shape=(len(instance.row_lower), len(rows)),
    )
    widths = np.outer(cap.widths, np.tile(np.diff(_EDGES), 2))
    return instance.with_columns(steps, signs * prices * lp.weights[:, None], widths)


def step_periods(lp: CompiledLP) -> Integers:
    """Return the period of each column that `with_elastic_cap` adds."""
    return np.repeat(lp.coordinates["year"], len(_LOG_RATIOS))


def excess_over_cap(lp: CompiledLP, values: Floats) -> Floats:
    """Return by how many Mt a solution exceeds the cap in each period; negative if below."""
    steps = values[len(lp.cost) :].reshape(len(lp.weights), -1)
    return steps @ np.sign(_LOG_RATIOS) if steps.size else np.zeros(len(lp.weights))
