# fmt: off
from ddplink.data.reader.schema import ANY_YEAR as ANY_YEAR  # noqa  # SHIM
from ddplink.data.reader.schema import SHARE as SHARE  # noqa  # SHIM
from ddplink.data.reader.schema import YEAR as YEAR  # noqa  # SHIM
from ddplink.data.reader.schema import Column as Column  # noqa  # SHIM
from ddplink.data.reader.schema import Quantity as Quantity  # noqa  # SHIM
from ddplink.data.reader.schema import Table as Table  # noqa  # SHIM
