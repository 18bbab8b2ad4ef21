# fmt: off
from ddplink.bottom_up.formulation.build import build as build  # noqa  # SHIM
from ddplink.bottom_up.formulation.build import build_each as build_each  # noqa  # SHIM
