# fmt: off
from ddplink.workflow.outputs.diff import difference as difference  # noqa  # SHIM
