# fmt: off
from ddplink.data.reader.rows import Columns as Columns  # noqa  # SHIM
