# fmt: off
from ddplink.health.risk_curves import read_risk_curves as read_risk_curves  # noqa  # SHIM
