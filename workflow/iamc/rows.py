# fmt: off
from ddplink.workflow.outputs.iamc.rows import MONEY as MONEY  # noqa  # SHIM
from ddplink.workflow.outputs.iamc.rows import single as single  # noqa  # SHIM
