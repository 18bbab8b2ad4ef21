# fmt: off
from ddplink.workflow.outputs.diff import FinishedRun as FinishedRun  # noqa  # SHIM
