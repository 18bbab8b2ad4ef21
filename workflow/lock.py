"""One run at a time in an output folder.

Snakemake's own lock is a file, which a killed run leaves behind to block the next. This one is the
system's lock on the log. Every job of `ddplink run` has that open, so it lasts while any lives.
"""

import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import IO

from ..data.errors import InputError
from . import layout

_STANDARD_ERROR = 2


class BusyError(InputError):
    """Another run is writing to the folder."""


def locked_log(out: Path) -> IO[bytes]:
    try:
        (out / layout.LOG).parent.mkdir(parents=True, exist_ok=True)
        log = (out / layout.LOG).open("a+b")
    except OSError as error:
        raise InputError(f"{out}: cannot be the output folder: {error.strerror}.") from None
    if sys.platform != "win32" and not _is_ours(log):
        import fcntl

        try:
            fcntl.flock(log, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            log.close()
            raise BusyError(f"{out}: another run is writing to this folder.") from None
        except OSError:  # some clusters' file systems have no locks
            print(f"{out}: cannot be locked. Start no other run into it.", file=sys.stderr)
    return log


def _is_ours(log: IO[bytes]) -> bool:
    with suppress(OSError):
        return os.path.sameopenfile(log.fileno(), _STANDARD_ERROR)
    return False
