# fmt: off
from ddplink.data.reader.units import beside_percent_sign as beside_percent_sign  # noqa  # SHIM
from ddplink.data.reader.units import conversion_factor as conversion_factor  # noqa  # SHIM
