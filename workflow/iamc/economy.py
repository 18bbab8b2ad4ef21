# fmt: off
from ddplink.workflow.outputs.iamc.economy import economy_rows as economy_rows  # noqa  # SHIM
from ddplink.workflow.outputs.iamc.economy import exchange_rows as exchange_rows  # noqa  # SHIM
from ddplink.workflow.outputs.iamc.economy import gdp_rows as gdp_rows  # noqa  # SHIM
