# fmt: off
from ddplink.workflow.report.compared import read_compared as read_compared  # noqa  # SHIM
