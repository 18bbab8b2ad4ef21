"""A first-order solution, and the impulse responses and moments that follow from it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.linalg import schur, solve_discrete_lyapunov

from ...data.arrays import Floats
from ...data.errors import SolveError
from . import limits
from .language.source import refusal
from .solvers.algebra import Indices, Values
from .solvers.perturbation import STABLE_BELOW, solve_decision_rule
from .structure import Structure

_ROUNDING = 1e-14
_STATIONARY_BELOW = 1 - 1e-6
_FREQUENCIES = 512


@dataclass(frozen=True)
class Moments:
    """Theoretical moments by variable, which are NaN for a variable that follows a unit root."""

    mean: pd.Series[float]
    covariance: pd.DataFrame
    autocorrelation: pd.DataFrame
    """The autocorrelations, with a column for each lag."""
    variance_decomposition: pd.DataFrame
    """Each shock's share in percent, with shocks made orthogonal in their declared order."""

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
        covariance: Floats,
        *,
        loglinear: bool = False,
        stable_below: float = STABLE_BELOW,
    ) -> None:
        economy = structure.economy
        self._place, self._names = economy.place, pd.Index(economy.endogenous, name="variable")
        self.steady_state = pd.Series([steady[name] for name in self._names], self._names)
        moving = np.flatnonzero(np.diag(covariance) > 0)
        self.shocks = [economy.exogenous[index] for index in moving]
        """The exogenous variables that have a variance."""
        try:
            self._impulses = _cholesky(covariance)[np.ix_(moving, moving)]
        except ValueError as error:
            raise refusal(structure.file.name, f"{error}. Check the shocks blocks.") from None
        self._rule = solve_decision_rule(structure.equations, steady, self.shocks, stable_below)
        self.eigenvalues = self._rule.roots
        """A root for each state and each forward-looking variable, by rising modulus."""
        levels = self.steady_state.to_numpy()
        if loglinear and (low := list(self._names[levels < 1e-16])):
            reason = f"loglinear needs a positive steady state, which these lack: {', '.join(low)}."
            raise SolveError(f"{self._place}: {reason}")
        self._mean = np.log(levels) if loglinear else levels
        self._unit = levels[:, None] if loglinear else np.ones((levels.size, 1))

    @property
    def decision_rule(self) -> pd.DataFrame:
        """Return each variable's slope, in levels, on each state, such as "k(-1)", and shock."""
        rule = self._rule
        slopes = np.hstack([rule.on_states, rule.on_shocks])[: len(self._names)]
        return pd.DataFrame(slopes, self._names, rule.state_names + self.shocks)

    def _state_space(self) -> tuple[Floats, Floats, Floats, Floats]:
        """Return (transition, impact, on_states, on_shocks), for shocks u of unit variance.

        s = transition s(-1) + impact u;  y = on_states s(-1) + on_shocks u
        """
        rule, count = self._rule, len(self._names)
        on_shocks = rule.on_shocks @ self._impulses
        observed = rule.on_states[:count] / self._unit, on_shocks[:count] / self._unit
        return rule.on_states[rule.states], on_shocks[rule.states], *observed

    def irf(self, periods: int = 40, *, relative: bool = False) -> pd.DataFrame:
        """Return the responses to one standard deviation in period 1, by shock and period.

        With `relative` the shock has size 100, as under Dynare's `relative_irf`.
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
        """Return the theoretical moments. `hp_filter` is the filter's weight, or 0 for none."""
        system = self._state_space()
        covariance, autocovariance, by_shock = (
            _hp_filtered_moments(*system, lags, hp_filter)
            if hp_filter
            else _unfiltered_moments(*system, lags)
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


def _cholesky(covariance: Floats) -> Floats:
    """Return the lower factor, which may be singular. Raise ValueError if there is none."""
    factor, left = np.zeros_like(covariance), covariance.copy()
    deviations = np.sqrt(np.abs(np.diag(covariance)))
    for index in range(len(covariance)):
        if left[index, index] > 1e-14 * covariance[index, index]:
            factor[index:, index] = left[index:, index] / np.sqrt(left[index, index])
            left -= np.outer(factor[:, index], factor[:, index])
    if (np.abs(left) > 1e-10 * np.outer(deviations, deviations)).any():
        raise ValueError("the shocks' covariance matrix is not positive semi-definite")
    return factor


def _unfiltered_moments(
    transition: Floats, impact: Floats, on_states: Floats, on_shocks: Floats, lags: int
) -> tuple[Floats, Floats, Floats]:
    """Return the covariances, autocovariances by lag and variances by shock of a state space.

    They are NaN for a variable that follows a unit root.
    """
    transition, basis, drifting = _stationary_part(transition, on_states)
    impact, on_states = basis.T @ impact, on_states @ basis

    def state_covariance(shocks: Floats) -> Floats:
        if not transition.size:
            return transition
        return np.asarray(solve_discrete_lyapunov(transition, shocks @ shocks.T))

    by_shock = on_shocks**2
    for index in range(impact.shape[1]):
        by_shock[:, index] += (on_states @ state_covariance(impact[:, [index]]) * on_states).sum(1)
    states = state_covariance(impact)
    covariance = on_states @ states @ on_states.T + on_shocks @ on_shocks.T
    with_past = transition @ states @ on_states.T + impact @ on_shocks.T
    autocovariance = np.empty((len(on_states), lags))
    for lag in range(lags):
        autocovariance[:, lag] = (on_states * with_past.T).sum(1)
        with_past = transition @ with_past
    covariance[drifting] = covariance[:, drifting] = np.nan
    autocovariance[drifting] = by_shock[drifting] = np.nan
    return covariance, autocovariance, by_shock


def _stationary_part(transition: Floats, on_states: Floats) -> tuple[Floats, Floats, Indices]:
    """Return the stationary states' transition and basis, and the variables on a unit root."""
    if not transition.size:
        return transition, transition, np.flatnonzero([])
    triangle, basis, units = schur(
        transition, sort=lambda real, imaginary: np.hypot(real, imaginary) > _STATIONARY_BELOW
    )
    loading = np.abs(on_states @ basis[:, :units]).sum(1)
    drifting = loading > 1e-11 * np.maximum(np.abs(on_states).sum(1), 1)
    return triangle[units:, units:], basis[:, units:], np.flatnonzero(drifting)


def _hp_filtered_moments(
    transition: Floats,
    impact: Floats,
    on_states: Floats,
    on_shocks: Floats,
    lags: int,
    weight: float,
) -> tuple[Floats, Floats, Floats]:
    """Return the moments after the Hodrick-Prescott filter, summed over Dynare's frequencies."""
    size, identity = len(on_states), np.eye(len(transition))
    covariance, autocovariance = np.zeros((size, size)), np.zeros((size, lags))
    by_shock = np.zeros_like(on_shocks)
    for frequency in 2 * np.pi * np.arange(1, _FREQUENCIES) / _FREQUENCIES:
        lag, curvature = np.exp(-1j * frequency), 4 * weight * (1 - np.cos(frequency)) ** 2
        response = on_shocks + lag * on_states @ np.linalg.solve(
            identity - lag * transition, impact
        )
        response *= curvature / (1 + curvature) / np.sqrt(_FREQUENCIES)
        power = np.abs(response) ** 2
        covariance += (response @ response.conj().T).real
        autocovariance += np.outer(power.sum(1), np.cos(frequency * np.arange(1, lags + 1)))
        by_shock += power
    return covariance, autocovariance, by_shock
