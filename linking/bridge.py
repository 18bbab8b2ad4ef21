# fmt: off
from ddplink.linking.diagnostics import TERMS as TERMS  # noqa  # SHIM
