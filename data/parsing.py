# fmt: off
from ddplink.data.reader.rows import parse_name as parse_name  # noqa  # SHIM
