# fmt: off
from ddplink.workflow.report.page import Block as Block  # noqa  # SHIM
from ddplink.workflow.report.page import Chart as Chart  # noqa  # SHIM
from ddplink.workflow.report.page import Charts as Charts  # noqa  # SHIM
from ddplink.workflow.report.page import Details as Details  # noqa  # SHIM
from ddplink.workflow.report.page import Paragraph as Paragraph  # noqa  # SHIM
from ddplink.workflow.report.page import Section as Section  # noqa  # SHIM
from ddplink.workflow.report.page import Table as Table  # noqa  # SHIM
