# fmt: off
from ddplink.top_down.dynare.language.modfile import Shocks as Shocks  # SHIM
from ddplink.top_down.dynare.language.modfile import ValueBlock as Values  # noqa  # SHIM
