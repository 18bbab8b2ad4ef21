# fmt: off
from ddplink.workflow.outputs.iamc.macro import SFC_MODELS as MODELS  # noqa  # SHIM
