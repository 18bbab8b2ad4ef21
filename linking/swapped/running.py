"""Runs a user's command in a folder of its own, and never through a shell."""

import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from ...data.errors import SolveError
from ..settings import PYTHON

LOG = "log.txt"
_LINES_SHOWN, _BYTES_SHOWN = 15, 4000


class CommandError(SolveError):
    """The user's model has no solution, or none that keeps to the scenario."""


def run(words: Sequence[str], folder: Path) -> int:
    """The exit status. Raises OSError if the command cannot start."""
    with (folder / LOG).open("wb") as log:
        return subprocess.run(
            [sys.executable if word == PYTHON else word for word in words],
            cwd=folder,
            env=os.environ | {"PWD": str(folder.absolute())},
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=subprocess.STDOUT,
            check=False,
        ).returncode


def ending(status: int) -> str:
    return f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"


def log_note(folder: Path) -> str:
    """Where the log is, and how it ends."""
    path = (folder / LOG).absolute()
    if not path.is_file():
        return f"It removed its log, {path}."
    with path.open("rb") as log:
        log.seek(max(path.stat().st_size - _BYTES_SHOWN, 0))
        lines = log.read().decode(errors="replace").strip().splitlines()[-_LINES_SHOWN:]
    if not lines:
        return f"Its log, {path}, is empty."
    return "\n  ".join([f"Its log, {path}, ends:", *lines])
