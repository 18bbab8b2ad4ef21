# fmt: off
from ddplink.workflow.outputs.iamc.health import alone_health_rows as alone_health_rows  # noqa  # SHIM
