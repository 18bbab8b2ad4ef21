# fmt: off
from ddplink.workflow.outputs.iamc.macro import own_model_rows as own_model_rows  # noqa  # SHIM
