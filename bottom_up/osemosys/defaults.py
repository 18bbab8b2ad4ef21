# fmt: off
from ddplink.bottom_up.osemosys.read import defaults_file as defaults_file  # noqa  # SHIM
