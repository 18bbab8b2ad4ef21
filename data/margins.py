# fmt: off
from ddplink.data.reader.sheets import is_note as is_note  # noqa  # SHIM
