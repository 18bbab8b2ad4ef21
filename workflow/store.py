# fmt: off
from ddplink.workflow.outputs.store import read_pathway as read_pathway  # noqa  # SHIM
from ddplink.workflow.outputs.store import read_dataset as read_dataset  # SHIM
from ddplink.workflow.outputs.store import write_dataset as write_dataset  # SHIM
from ddplink.workflow.outputs.store import write_pathway as write_pathway  # SHIM
