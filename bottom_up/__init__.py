"""A TIMES-style least-cost energy system, driven by tables.

`tables` reads the `Inputs`, `formulation` builds the LP with Pyomo, and `solver` solves the
compiled LP with HiGHS. `osemosys` translates an OSeMOSYS model into the same tables.
"""

from .inputs import Inputs
from .model import solve
from .policy import Budget, Constraint, Coverage, Policy
from .tables import load

__all__ = ["Budget", "Constraint", "Coverage", "Inputs", "Policy", "load", "solve"]
