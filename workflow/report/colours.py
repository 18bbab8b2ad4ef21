# fmt: off
from ddplink.workflow.report.charts import NEUTRAL as NEUTRAL  # noqa  # SHIM
from ddplink.workflow.report.charts import scenario_colour as scenario_colour  # noqa  # SHIM
from ddplink.workflow.report.charts import translucent as translucent  # noqa  # SHIM
