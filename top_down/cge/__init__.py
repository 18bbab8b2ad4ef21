"""A recursive-dynamic computable general equilibrium (CGE) model of one economy."""

from typing import TYPE_CHECKING

from ...data.lazy import lazy_names
from .closure import Closure

if TYPE_CHECKING:
    from .accounts import HOUSEHOLDS
    from .dynamics import solve
    from .inputs import Inputs, Policy
    from .tables import load
else:
    __getattr__, __dir__ = lazy_names(
        __name__,
        HOUSEHOLDS="accounts",
        Inputs="inputs",
        Policy="inputs",
        load="tables",
        solve="dynamics",
    )

__all__ = ["HOUSEHOLDS", "Closure", "Inputs", "Policy", "load", "solve"]
