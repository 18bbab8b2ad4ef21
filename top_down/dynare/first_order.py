"""A first-order solution, and the responses and moments that follow from it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...data.errors import SolveError
from . import limits
from .deferred import pd
from .language.source import refusal
from .solvers import moments
from .solvers.algebra import Array, Values
from .solvers.perturbation import STABLE_BELOW, solve_rule
from .structure import Structure

_ROUNDING = 1e-14


@dataclass(frozen=True)
class Moments:
    """Theoretical moments, by variable. They are NaN for one that follows a unit root."""

    mean: pd.Series[float]
    covariance: pd.DataFrame
    autocorrelation: pd.DataFrame
    """A column per lag."""
    variance_decomposition: pd.DataFrame
    """In percent, a column per shock, made orthogonal in the order of their declaration."""

    @property
    def standard_deviation(self) -> pd.Series[float]:
        return pd.Series(np.sqrt(np.diag(self.covariance)), self.mean.index)

    @property
    def correlation(self) -> pd.DataFrame:
        deviation = self.standard_deviation.where(self.standard_deviation > 0)
        return self.covariance.div(deviation, axis="index").div(deviation, axis="columns")


class FirstOrder:
    """The solution around a steady state, in deviations of levels or, if `loglinear`, of logs."""

    def __init__(
        self,
        structure: Structure,
        steady: Values,
        covariance: Array,
        *,
        loglinear: bool = False,
        stable_below: float = STABLE_BELOW,
    ) -> None:
        economy = structure.economy
        self._place, self._names = economy.place, pd.Index(economy.endogenous, name="variable")
        self.steady_state = pd.Series([steady[name] for name in self._names], self._names)
        moving = np.flatnonzero(np.diag(covariance) > 0)
        self.shocks = [economy.exogenous[index] for index in moving]
        """Those that have a variance."""
        try:
            self._impulses = moments.cholesky(covariance)[np.ix_(moving, moving)]
        except ValueError as error:
            raise refusal(structure.file.name, f"{error}. Check the shocks blocks.") from None
        self._rule = solve_rule(structure.equations, steady, self.shocks, stable_below)
        self.eigenvalues = self._rule.roots
        """By rising modulus: one for each state and each forward-looking variable."""
        levels = self.steady_state.to_numpy()
        if loglinear and (low := list(self._names[levels < 1e-16])):
            reason = f"loglinear needs a positive steady state, which these lack: {', '.join(low)}."
            raise SolveError(f"{self._place}: {reason}")
        self._mean = np.log(levels) if loglinear else levels
        self._unit = levels[:, None] if loglinear else np.ones((levels.size, 1))

    @property
    def decision_rule(self) -> pd.DataFrame:
        """Each variable's response in levels to a unit more of each state, as "k(-1)", or shock."""
        rule = self._rule
        slopes = np.hstack([rule.on_states, rule.on_shocks])[: len(self._names)]
        return pd.DataFrame(slopes, self._names, rule.state_names + self.shocks)

    def _state_space(self) -> tuple[Array, Array, Array, Array]:
        rule, count = self._rule, len(self._names)
        on_shocks = rule.on_shocks @ self._impulses
        observed = rule.on_states[:count] / self._unit, on_shocks[:count] / self._unit
        return rule.on_states[rule.states], on_shocks[rule.states], *observed

    def irf(self, periods: int = 40, *, relative: bool = False) -> pd.DataFrame:
        """By shock and period: the response to one standard deviation in period 1.

        With `relative`, to a shock of size 100, as Dynare's `relative_irf` gives it.
        """
        transition, states, on_states, response = self._state_space()
        if not 1 <= periods <= limits.PERIODS or periods * response.size > limits.PATH_VALUES:
            raise refusal(
                self._place,
                f"impulse responses have 1 to {limits.PERIODS:,} periods, "
                f"and {limits.PATH_VALUES:,} values at most.",
            )
        responses = np.empty((len(self.shocks), periods, len(self._names)))
        for period in range(periods):
            responses[:, period] = response.T
            response, states = on_states @ states, transition @ states
        if relative:
            sizes = np.diag(self._impulses)
            responses *= 100 / np.where(sizes > 0, sizes, np.nan)[:, None, None]
        index = pd.MultiIndex.from_product(
            [self.shocks, range(1, periods + 1)], names=["shock", "period"]
        )
        return pd.DataFrame(responses.reshape(-1, len(self._names)), index, list(self._names))

    def moments(self, *, lags: int = 5, hp_filter: float = 0) -> Moments:
        system = self._state_space()
        covariance, autocovariance, by_shock = (
            moments.hp_filtered(*system, lags, hp_filter)
            if hp_filter
            else moments.unfiltered(*system, lags)
        )
        variance = np.diag(covariance).copy()
        # What rounding leaves of a constant's variance has no correlation with anything.
        constant = variance <= _ROUNDING**2 * np.nanmax(variance, initial=0)
        covariance[constant] = covariance[:, constant] = 0
        divisor = np.where(constant, np.nan, variance)[:, None]
        names = self._names
        return Moments(
            pd.Series(np.where(np.isnan(variance), np.nan, self._mean), names),
            pd.DataFrame(covariance, names, list(names)),
            pd.DataFrame(autocovariance / divisor, names, range(1, lags + 1)),
            pd.DataFrame(100 * (by_shock / divisor), names, self.shocks),
        )
