# fmt: off
from ddplink.bottom_up.osemosys.read import read_regions as read  # noqa  # SHIM
