"""Relative risk as a function of the concentration of PM2.5, in ug/m3, in three forms."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from ..data.arrays import Floats

_BOUND = NormalDist().inv_cdf(0.975)


@dataclass(frozen=True)
class Curve(ABC):
    """The risk of one cause, from `first_age` to the first age of the cause's next curve."""

    cause: str
    first_age: int

    @abstractmethod
    def log_risk(self, concentration: Floats, deviate: Floats | float = 0.0) -> Floats:
        """Return the log of relative risk, `deviate` standard errors above the central estimate."""

    @property
    def highest_concentration(self) -> float:
        return math.inf


@dataclass(frozen=True)
class LogLinear(Curve):
    """The risk = exp(coefficient * max(concentration - threshold, 0)) of equation 12."""

    coefficient: float
    error: float
    threshold: float

    def log_risk(self, concentration: Floats, deviate: Floats | float = 0.0) -> Floats:
        excess = np.maximum(concentration - self.threshold, 0)
        return (self.coefficient + deviate * self.error) * excess


@dataclass(frozen=True)
class Gemm(Curve):
    """The Global Exposure Mortality Model of Burnett et al. (2018).

    risk = exp(theta * ln(z / alpha + 1) / (1 + exp(-(z - mu) / nu)))
    z = max(concentration - counterfactual, 0)
    """

    theta: float
    theta_error: float
    alpha: float
    mu: float
    nu: float
    counterfactual: float

    def log_risk(self, concentration: Floats, deviate: Floats | float = 0.0) -> Floats:
        excess = np.maximum(concentration - self.counterfactual, 0)
        shape: Floats = np.log1p(excess / self.alpha) / (1 + np.exp((self.mu - excess) / self.nu))
        return (self.theta + deviate * self.theta_error) * shape


@dataclass(frozen=True)
class Tabulated(Curve):
    """Relative risks with their 95% bounds, linear between the concentrations.

    On each side of the mean, the logarithm of risk is normal, and meets the bound at 1.96 errors.
    """

    concentrations: tuple[float, ...]
    low: tuple[float, ...]
    mean: tuple[float, ...]
    high: tuple[float, ...]

    def log_risk(self, concentration: Floats, deviate: Floats | float = 0.0) -> Floats:
        low, mean, high = (
            np.log(np.interp(concentration, self.concentrations, risks))
            for risks in (self.low, self.mean, self.high)
        )
        result: Floats = mean + deviate * np.where(deviate < 0, mean - low, high - mean) / _BOUND
        return result

    @property
    def highest_concentration(self) -> float:
        return self.concentrations[-1]
