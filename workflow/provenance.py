# fmt: off
from ddplink.workflow.hashes import file_hash as file_hash  # noqa  # SHIM
from ddplink.workflow.hashes import ROOT as ROOT  # SHIM
