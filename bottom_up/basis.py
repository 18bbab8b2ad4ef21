# fmt: off
from ddplink.bottom_up.solver.results import basis_for as basis_for  # noqa  # SHIM
