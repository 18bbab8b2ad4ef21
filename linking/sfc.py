# fmt: off
from ddplink.linking.downstream.sfc import MODELS as MODELS  # noqa  # SHIM
from ddplink.linking.downstream.sfc import solve as solve  # noqa  # SHIM
