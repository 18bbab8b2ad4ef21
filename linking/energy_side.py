# fmt: off
from ddplink.linking.to_energy import resolved_cap as resolved_cap  # noqa  # SHIM
from ddplink.linking.to_energy import solve_scenario as solve_scenario  # noqa  # SHIM
