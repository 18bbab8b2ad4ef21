# fmt: off
from ddplink.top_down.dsge.experiments import DUAL_YEARS as YEARS  # noqa  # SHIM
from ddplink.top_down.dsge.experiments import welfare_change as welfare_change  # SHIM
