# fmt: off
from ddplink.bottom_up.solver.elastic_cap import ElasticCap as Relief  # noqa  # SHIM
