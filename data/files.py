"""Writing results so that a failure leaves no half-written file."""

import errno
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

NO_SPACE = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
"""The errors of a full disk, of a full quota, and of a limit on the size of a file."""
_FULL_BELOW = 2**20  # bytes free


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
    except Exception:
        require_space(path.parent)
        raise
    finally:
        with suppress(OSError):  # a failure to clean up must not hide the first failure
            temporary.unlink()


def require_space(folder: Path) -> None:
    """Raise OSError if a folder's disk, or the user's quota on it, is all but full."""
    try:
        with tempfile.TemporaryFile(dir=folder) as probe:
            probe.write(os.urandom(_FULL_BELOW))
    except OSError as error:
        if error.errno in NO_SPACE:
            raise OSError(error.errno, error.strerror, str(folder.absolute())) from None
