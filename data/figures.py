# fmt: off
from ddplink.data.reader.numbers import Notation as Notation  # noqa  # SHIM
from ddplink.data.reader.numbers import is_number as is_number  # noqa  # SHIM
from ddplink.data.reader.numbers import narrow as narrow  # noqa  # SHIM
from ddplink.data.reader.numbers import parse_number as parse_number  # noqa  # SHIM
from ddplink.data.reader.numbers import parse_year as parse_year  # noqa  # SHIM
from ddplink.data.reader.numbers import year_in as year_in  # noqa  # SHIM
