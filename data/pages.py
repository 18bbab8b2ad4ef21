# fmt: off
from ddplink.data.reader.sheets import Page as Page  # noqa  # SHIM
from ddplink.data.reader.sheets import visible as visible  # noqa  # SHIM
