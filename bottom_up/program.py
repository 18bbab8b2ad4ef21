# fmt: off
from ddplink.bottom_up.solver.compiled import PRICES as PRICES  # noqa  # SHIM
from ddplink.bottom_up.solver.compiled import CompiledLP as Program  # noqa  # SHIM
