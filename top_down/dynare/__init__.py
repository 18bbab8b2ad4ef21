"""A reader and solver of Dynare's `.mod` files that needs neither MATLAB nor Octave."""

from typing import TYPE_CHECKING

from ...data.lazy import lazy_names

if TYPE_CHECKING:
    from .commands import Results
    from .first_order import FirstOrder, Moments
    from .model import Model, load
    from .policy import ConstantPolicy, best_constant_policy, ramsey_steady_state
    from .solvers.paths import Simulation
else:
    __getattr__, __dir__ = lazy_names(
        __name__,
        Results="commands",
        FirstOrder="first_order",
        Moments="first_order",
        Model="model",
        load="model",
        ConstantPolicy="policy",
        best_constant_policy="policy",
        ramsey_steady_state="policy",
        Simulation="solvers.paths",
    )

__all__ = [
    "ConstantPolicy",
    "FirstOrder",
    "Model",
    "Moments",
    "Results",
    "Simulation",
    "best_constant_policy",
    "load",
    "ramsey_steady_state",
]
