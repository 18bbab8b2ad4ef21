# fmt: off
from ddplink.linking.external import CommandError as CommandError  # noqa  # SHIM
from ddplink.linking.external import ExternalLink as SwappedLink  # noqa  # SHIM
from ddplink.linking.external import command as running  # noqa  # SHIM
