# fmt: off
from ddplink.data.reader.files import YAML_BYTES as YAML_BYTES  # noqa  # SHIM
from ddplink.data.reader.files import YAML_DEPTH as YAML_DEPTH  # noqa  # SHIM
from ddplink.data.reader.files import YAML_VALUES as YAML_VALUES  # noqa  # SHIM
from ddplink.data.reader.files import content_of as content_of  # noqa  # SHIM
