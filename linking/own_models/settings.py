# fmt: off
from ddplink.linking.own_models import SOURCES as SOURCES  # noqa  # SHIM
from ddplink.linking.own_models import OwnModel as OwnModel  # noqa  # SHIM
