# fmt: off
from ddplink.workflow.report.context import PUBLISHED_UNITS as UNITS  # noqa  # SHIM
