# fmt: off
from ddplink.top_down.sfc.inputs import check_horizon as check_horizon  # SHIM
