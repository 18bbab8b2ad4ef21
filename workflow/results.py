# fmt: off
from ddplink.workflow.outputs.results import Results as Results  # SHIM
from ddplink.workflow.outputs.results import ScenarioResults as ScenarioResults  # SHIM
