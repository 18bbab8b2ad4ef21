"""Writing results so that a failure leaves no half-written file."""

import errno
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_FULL_BELOW = 65_536  # bytes free


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary path to write to, which becomes `path` if all goes well or is removed.

    A full disk raises an OSError that says so, which netCDF's and Excel's writers do not.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{path.stem}.{os.getpid()}{path.suffix}")
    try:
        yield temporary
        temporary.replace(path)
    except Exception as error:
        if path.parent.is_dir() and shutil.disk_usage(path.parent).free < _FULL_BELOW:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), str(path)) from error
        raise
    finally:
        with suppress(OSError):  # a failure to clean up must not hide the first failure
            temporary.unlink()
