"""A recursive-dynamic computable general equilibrium (CGE) model. See docs/economy.md."""

from typing import TYPE_CHECKING

from .accounts import HOUSEHOLDS
from .closure import Closure
from .inputs import Inputs
from .loading import load
from .policy import Policy

if TYPE_CHECKING:
    import xarray as xr

__all__ = ["HOUSEHOLDS", "Closure", "Inputs", "Policy", "load", "solve"]


def solve(
    inputs: Inputs,
    policy: Policy | None = None,
    *,
    reference: "xr.Dataset | None" = None,
    coupling: "xr.Dataset | None" = None,
    numeraire: float = 1.0,
    hold_capital: bool = False,
) -> "xr.Dataset":
    """Solve every year in turn. Raises SolveError, naming the year, if one has no equilibrium.

    Without `reference`, productivity is whatever gives `inputs.gdp_path`. With an earlier run as
    `reference`, productivity is that run's, and welfare is measured against it. A `coupling`
    takes energy purchases out of the nests and gives them instead. `numeraire` is the level of
    the price that `inputs.closure` names. `hold_capital` keeps the reference's capital stocks.
    """
    from .dynamics import run  # here, so that `load` need not wait for CasADi, SciPy and xarray

    policy = Policy() if policy is None else policy
    return run(inputs, policy, reference, coupling, numeraire, hold_capital)
