# fmt: off
from ddplink.workflow.outputs.iamc import KEY as KEY  # noqa  # SHIM
from ddplink.workflow.outputs.iamc import LINKED as LINKED  # noqa  # SHIM
from ddplink.workflow.outputs.iamc import iamc_table as iamc_table  # noqa  # SHIM
from ddplink.workflow.outputs.iamc.table import Rows as Rows  # noqa  # SHIM
from ddplink.workflow.outputs.iamc.table import rows_before_health as rows_before_health  # noqa  # SHIM
