# fmt: off
from ddplink.linking.downstream.health import health_path as health_path  # noqa  # SHIM
