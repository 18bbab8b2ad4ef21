"""How much of a result each input accounts for, by a least-squares fit without interactions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.special import stdtrit

from ...data.arrays import Floats
from .definition import Levels, as_number, as_text

Values = Sequence[Mapping[str, Any]]
"""By member, the value of each input."""

SPARE_MEMBERS = 3
"""The members needed beyond one for each coefficient. With fewer, any inputs would fit."""


class Term(NamedTuple):
    """A column of the fit: 0 where an input is at `start`, and 1 at `end`."""

    input: str
    start: Any
    end: Any
    column: Floats


@dataclass(frozen=True)
class Effect:
    """The effect of taking one input from `start` to `end`, in the result's unit."""

    input: str
    start: Any
    end: Any
    change: float
    margin: float = 0.0
    """Half the width of the change's 95% interval."""
    strength: float = float("nan")
    """In a regression the standardised coefficient, and in a full grid the share of variance."""


@dataclass(frozen=True)
class Fit:
    effects: list[Effect]
    """The largest first."""
    r_squared: float
    adjusted: float


class TooFewError(Exception):
    """The members cannot tell the inputs apart. `needed` is the fewest that might."""

    def __init__(self, needed: int) -> None:
        self.needed = needed


def regression(levels: Mapping[str, Levels], values: Values, result: Floats) -> Fit:
    """Fit a sample's results. A choice has a term for each of its values but the first."""
    terms = [
        term
        for name, one in levels.items()
        for term in (_slope if one.is_numeric else _steps)(name, one, values)
    ]
    changes, covariance, r_squared = _fitted(terms, result, SPARE_MEMBERS)
    freedom = len(result) - len(terms) - 1
    margins = stdtrit(freedom, 0.975) * np.sqrt(np.diag(covariance))
    effects = [
        Effect(*term[:3], change, margin, change * term.column.std() / result.std())
        for term, change, margin in zip(terms, changes, margins, strict=True)
    ]
    adjusted = 1 - (1 - r_squared) * (len(result) - 1) / freedom
    return Fit(sorted(effects, key=lambda one: -abs(one.strength)), r_squared, adjusted)


def main_effects(levels: Mapping[str, Levels], values: Values, result: Floats) -> Fit:
    """Fit a grid's results. An input's effect is the step from its lowest to its highest mean.

    If members are missing, the means are the fit's, and the variance has no shares.
    """
    steps = {name: _steps(name, one, values) for name, one in levels.items()}
    changes, _, r_squared = _fitted([term for terms in steps.values() for term in terms], result, 0)
    is_full = len(result) == np.prod([len(one.given) for one in levels.values()])
    effects, position = [], 0
    for name, terms in steps.items():
        means = np.append(0.0, changes[position : position + len(terms)])
        position += len(terms)
        order = np.argsort(means, kind="stable")
        start, end = sorted((int(order[0]), int(order[-1])))
        share = float(means.var() / result.var()) if is_full else float("nan")
        given = levels[name].given
        effects.append(Effect(name, given[start], given[end], means[end] - means[start], 0, share))
    return Fit(sorted(effects, key=lambda one: -abs(one.change)), r_squared, r_squared)


def _slope(name: str, levels: Levels, values: Values) -> list[Term]:
    numbers = np.array([as_number(v) for v in (*levels.ends, *(one[name] for one in values))])
    low, high, *figures = np.log(numbers) if levels.log_uniform else numbers
    return [Term(name, levels.ends[0], levels.ends[1], (np.array(figures) - low) / (high - low))]


def _steps(name: str, levels: Levels, values: Values) -> list[Term]:
    first, *others = levels.given
    taken = np.array([as_text(one[name]) for one in values])
    return [Term(name, first, other, 1.0 * (taken == as_text(other))) for other in others]


def _fitted(terms: Sequence[Term], result: Floats, spare: int) -> tuple[Floats, Floats, float]:
    """Return the terms' coefficients, their covariance, and R squared. Raises TooFewError."""
    matrix = np.column_stack([np.ones(len(result)), *(term.column for term in terms)])
    count, width = matrix.shape
    if count < width + spare or np.linalg.matrix_rank(matrix) < width:
        raise TooFewError(width + spare)
    inverse = np.linalg.pinv(matrix)
    coefficients = inverse @ result
    missed = float(np.sum((result - matrix @ coefficients) ** 2))
    covariance = missed / max(count - width, 1) * inverse @ inverse.T
    return coefficients[1:], covariance[1:, 1:], 1 - missed / float(count * result.var())
