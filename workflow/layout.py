# fmt: off
from ddplink.workflow.outputs.layout import OWN as OWN  # noqa  # SHIM
from ddplink.workflow.outputs.layout import REFERENCE as REFERENCE  # SHIM
from ddplink.workflow.outputs.layout import REGION as REGION  # SHIM
from ddplink.workflow.outputs.layout import REGION_CODE as REGION_CODE  # SHIM
from ddplink.workflow.outputs.layout import FORMAT_VERSION as FORMAT_VERSION  # SHIM
from ddplink.workflow.outputs.layout import IAMC as IAMC  # SHIM
from ddplink.workflow.outputs.layout import MANIFEST as MANIFEST  # SHIM
from ddplink.workflow.outputs.layout import OUTDATED_SUFFIX as OUTDATED_SUFFIX  # SHIM
from ddplink.workflow.outputs.layout import kept_input as kept_input  # SHIM
from ddplink.workflow.outputs.layout import PUBLISHED as PUBLISHED  # SHIM
