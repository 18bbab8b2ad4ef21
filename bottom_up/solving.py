# fmt: off
from ddplink.bottom_up.model import tabulated_demands as tabulated_demands  # noqa  # SHIM
