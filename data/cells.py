# fmt: off
from ddplink.data.reader.sheets import Sheet as Sheet  # noqa  # SHIM
from ddplink.data.reader.sheets import read_pages as read_pages  # noqa  # SHIM
from ddplink.data.reader.sheets import read_sheet as read_sheet  # noqa  # SHIM
from ddplink.data.reader.files import decode as decode  # noqa  # SHIM
from ddplink.data.reader.numbers import parse_number as parse_number  # noqa  # SHIM
from ddplink.data.reader.numbers import parse_year as parse_year  # noqa  # SHIM
