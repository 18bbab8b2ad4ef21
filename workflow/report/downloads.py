# fmt: off
from ddplink.workflow.report.page import as_cell as as_cell  # noqa  # SHIM
