# fmt: off
from ddplink.linking.scenario import check_follows as check_follows  # noqa  # SHIM
from ddplink.linking.scenario import check_scenario as check_scenario  # noqa  # SHIM
