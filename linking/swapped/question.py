"""One call of a user's command: its folder is written, the command run, and its answer read."""

import json
import shutil
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from ...data.errors import InputError
from ..handoff import write_table
from . import running
from .running import CommandError
from .sheets import ANSWER, Sheet, abridged, read_answer, template


@dataclass(frozen=True)
class Question:
    setting: str
    """The key that names the command."""
    words: Sequence[str]
    folder: Path
    asked: Sheet

    def put(self, scenario: Mapping[str, Any], tables: Mapping[str, pd.DataFrame]) -> None:
        """The folder starts empty, so that no earlier attempt's answer can pass for this one's."""
        if self.folder.exists():
            shutil.rmtree(self.folder)
        for name, table in {**tables, "template": template(self.asked, self.setting)}.items():
            write_table(table, self.folder / f"{name}.csv")
        text = json.dumps(scenario, indent=2, ensure_ascii=False) + "\n"
        (self.folder / "scenario.json").write_text(text, encoding="utf-8")
        try:
            status = running.run(self.words, self.folder)
        except OSError as error:
            raise InputError(
                f'{self.setting} cannot start "{self.words[0]}": {error.strerror}.'
            ) from None
        if status:
            ending, log = running.ending(status), running.log_note(self.folder)
            raise CommandError(f"{self.setting} {ending}. {log}")

    def answer(self, checked: Callable[[xr.Dataset], xr.Dataset]) -> xr.Dataset:
        """Raises InputError with the reader's problems, or with those that `checked` raises."""
        path = (self.folder / ANSWER.file_name).absolute()
        if not path.is_file():
            log = running.log_note(self.folder)
            raise InputError(f"{self.setting} did not write {path}. {log}")
        try:
            return checked(read_answer(self.asked, self.folder))
        except InputError as error:
            heading = f"{self.setting} wrote a faulty {path}:"
            problems = (f"  {problem}" for problem in abridged(error))
            raise InputError([heading, *problems, running.log_note(self.folder)]) from None
