"""One call of an external model: write its folder, run its command, and read its answer."""

import json
import locale
import os
import shutil
import subprocess
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from ...data.errors import InputError, SolveError
from ..handoff import write_table
from ..settings import PYTHON
from .sheets import ANSWER, Sheet, read_answer, template

LOG = "log.txt"
_LINES_SHOWN, _BYTES_SHOWN = 15, 4000

_MOST_PROBLEMS = 10


class CommandError(SolveError):
    """An external model has no solution, or none that keeps to the scenario."""


@dataclass(frozen=True)
class Question:
    """A command, the folder that it works in, and the figures that are asked of it."""

    setting: str
    """The configuration's key for the command, as messages name it."""
    words: Sequence[str]
    folder: Path
    asked: Sheet

    def put(self, scenario: Mapping[str, Any], tables: Mapping[str, pd.DataFrame]) -> None:
        """Write the scenario and the tables into the folder, and run the command there.

        The folder starts empty, so that no earlier answer can pass for this call's.
        """
        if self.folder.exists():
            shutil.rmtree(self.folder)
        for name, table in {**tables, "template": template(self.asked, self.setting)}.items():
            write_table(table, self.folder / f"{name}.csv")
        text = json.dumps(scenario, indent=2, ensure_ascii=False) + "\n"
        (self.folder / "scenario.json").write_text(text, encoding="utf-8")
        try:
            status = run(self.words, self.folder)
        except OSError as error:
            raise InputError(
                f'{self.setting} cannot start "{self.words[0]}": {error.strerror}.'
            ) from None
        if status:
            end = f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"
            raise CommandError(f"{self.setting} {end}. {_log_note(self.folder)}")

    def answer(self, checked: Callable[[xr.Dataset], xr.Dataset]) -> xr.Dataset:
        """Read the answer and pass it through `checked`. Raises InputError with the problems."""
        path = (self.folder / ANSWER.file_name).absolute()
        if not path.is_file():
            log = _log_note(self.folder)
            raise InputError(f"{self.setting} did not write {path}. {log}")
        try:
            return checked(read_answer(self.asked, self.folder))
        except InputError as error:
            heading = f"{self.setting} wrote a faulty {path}:"
            problems = (f"  {problem}" for problem in _abridged(error))
            raise InputError([heading, *problems, _log_note(self.folder)]) from None


def run(words: Sequence[str], folder: Path) -> int:
    """Run a command with no shell, and return its exit status. Raises OSError if it cannot start.

    The program is looked up here because Windows itself would find only an .exe, and no .bat.
    """
    program, *arguments = (sys.executable if word == PYTHON else word for word in words)
    with (folder / LOG).open("wb") as log:
        return subprocess.run(
            [shutil.which(program) or program, *arguments],
            cwd=folder,
            env=os.environ | {"PWD": str(folder.absolute())},
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=subprocess.STDOUT,
            check=False,
        ).returncode


def _log_note(folder: Path) -> str:
    """Return a sentence that says where the command's log is, and quotes its last lines."""
    path = (folder / LOG).absolute()
    if not path.is_file():
        return f"It removed its log, {path}."
    with path.open("rb") as log:
        log.seek(max(path.stat().st_size - _BYTES_SHOWN, 0))
        text = log.read().decode(locale.getpreferredencoding(False), errors="replace")
    lines = text.strip().splitlines()[-_LINES_SHOWN:]
    if not lines:
        return f"Its log, {path}, is empty."
    return "\n  ".join([f"Its log, {path}, ends:", *lines])


def _abridged(error: InputError) -> list[str]:
    """Return the first few problems, as one mistake in a program can spoil thousands of rows."""
    shown, more = list(error.problems[:_MOST_PROBLEMS]), len(error.problems) - _MOST_PROBLEMS
    return [*shown, f"And {more} more."] if more > 0 else shown
