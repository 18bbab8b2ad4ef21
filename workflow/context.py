# fmt: off
from ddplink.workflow.report.context import Context as Context  # noqa  # SHIM
from ddplink.workflow.report.context import load_context as load_context  # noqa  # SHIM
