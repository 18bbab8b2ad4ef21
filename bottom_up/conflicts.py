# fmt: off
from ddplink.bottom_up.solver.infeasibility import Conflict as Conflict  # noqa  # SHIM
from ddplink.bottom_up.solver.infeasibility import InfeasibleError as InfeasibleError  # noqa  # SHIM
