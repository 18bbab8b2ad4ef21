# fmt: off
from ddplink.bottom_up.solver.highs import BASIC as BASIC  # noqa  # SHIM
