# fmt: off
from ddplink.bottom_up.policy import policy_limits as policy_limits  # noqa  # SHIM
