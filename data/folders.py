# fmt: off
from ddplink.data.reader.files import MODULES as MODULES  # noqa  # SHIM
from ddplink.data.reader.files import SHIPPED as SHIPPED  # noqa  # SHIM
from ddplink.data.reader.files import Folders as Folders  # noqa  # SHIM
from ddplink.data.reader.files import module_folders as module_folders  # noqa  # SHIM
from ddplink.data.reader.files import search_path as search_path  # noqa  # SHIM
from ddplink.data.reader.files import table_files as table_files  # noqa  # SHIM
from ddplink.data.reader.files import unreadable_files as unreadable_files  # noqa  # SHIM
from ddplink.data.reader.files import why_unread as why_unread  # noqa  # SHIM
