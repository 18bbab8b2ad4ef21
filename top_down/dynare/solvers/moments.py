"""Theoretical second moments of a first-order solution, for shocks of unit variance."""

import numpy as np

from .algebra import Array, Indices

_STATIONARY_BELOW = 1 - 1e-6
_FREQUENCIES = 512


def cholesky(covariance: Array) -> Array:
    """The lower factor, which may be singular. Raises ValueError if there is none."""
    factor, left = np.zeros_like(covariance), covariance.copy()
    deviations = np.sqrt(np.abs(np.diag(covariance)))
    for index in range(len(covariance)):
        if left[index, index] > 1e-14 * covariance[index, index]:
            factor[index:, index] = left[index:, index] / np.sqrt(left[index, index])
            left -= np.outer(factor[:, index], factor[:, index])
    if (np.abs(left) > 1e-10 * np.outer(deviations, deviations)).any():
        raise ValueError("the shocks' covariance matrix is not positive semi-definite")
    return factor


def unfiltered(
    transition: Array, impact: Array, on_states: Array, on_shocks: Array, lags: int
) -> tuple[Array, Array, Array]:
    """Covariances, autocovariances by lag, and variances by shock; NaN under a unit root.

    s = transition s(-1) + impact u;  y = on_states s(-1) + on_shocks u
    """
    from scipy.linalg import solve_discrete_lyapunov

    transition, basis, drifting = _stationary_part(transition, on_states)
    impact, on_states = basis.T @ impact, on_states @ basis

    def state_covariance(shocks: Array) -> Array:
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


def _stationary_part(transition: Array, on_states: Array) -> tuple[Array, Array, Indices]:
    """The transition of the stationary combinations of states, those, and who loads on others."""
    from scipy.linalg import schur

    if not transition.size:
        return transition, transition, np.flatnonzero([])
    triangle, basis, units = schur(
        transition, sort=lambda real, imaginary: np.hypot(real, imaginary) > _STATIONARY_BELOW
    )
    loading = np.abs(on_states @ basis[:, :units]).sum(1)
    drifting = loading > 1e-11 * np.maximum(np.abs(on_states).sum(1), 1)
    return triangle[units:, units:], basis[:, units:], np.flatnonzero(drifting)


def hp_filtered(
    transition: Array, impact: Array, on_states: Array, on_shocks: Array, lags: int, weight: float
) -> tuple[Array, Array, Array]:
    """The same after the Hodrick-Prescott filter, summed over Dynare's grid of frequencies."""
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
