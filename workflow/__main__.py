"""The `ddplink` command, as `python -m ddplink.workflow`."""

import sys

from .cli import program

sys.exit(program())
