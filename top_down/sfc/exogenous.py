# fmt: off
from ddplink.top_down.sfc.experiments import GivenPath as GivenPath  # SHIM
