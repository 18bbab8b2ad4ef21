"""The `ddplink` command, as `python -m ddplink.workflow`."""

import sys

from .cli import main

sys.exit(main())
