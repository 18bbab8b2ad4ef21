# fmt: off
from ddplink.top_down.dynare.commands import remove_results as remove_results  # SHIM
from ddplink.top_down.dynare.commands import write_results as write_results  # SHIM
