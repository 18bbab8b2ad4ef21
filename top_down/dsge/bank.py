# fmt: off
from ddplink.top_down.dsge.experiments import BANK_QUARTERS as QUARTERS  # noqa  # SHIM
from ddplink.top_down.dsge.experiments import insolvency as insolvency  # SHIM
from ddplink.top_down.dsge.experiments import slackness as slackness  # SHIM
