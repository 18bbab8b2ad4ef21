# fmt: off
from ddplink.workflow.report.sections.dsge import own_models as section  # noqa  # SHIM
