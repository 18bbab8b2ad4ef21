# fmt: off
from ddplink.workflow.outputs.iamc.energy import energy_rows as energy_rows  # noqa  # SHIM
from ddplink.workflow.outputs.iamc.energy import external_energy_rows as own_energy_rows  # noqa  # SHIM
