# fmt: off
from ddplink.top_down.cge.calibration import calibrate as calibrate  # noqa  # SHIM
