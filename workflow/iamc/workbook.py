# fmt: off
from ddplink.workflow.outputs.iamc import write_workbook as write_workbook  # noqa  # SHIM
