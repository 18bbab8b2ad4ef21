# fmt: off
from ddplink.linking.steps import converge as converge  # noqa  # SHIM
