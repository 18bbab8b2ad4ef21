# fmt: off
from ddplink.top_down.dynare.language.modfile import label_and_unit as label_and_unit  # SHIM
