# fmt: off
from ddplink.data.reader.files import decode as decode  # noqa  # SHIM
