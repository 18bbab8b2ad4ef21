"""A reader who does what a page of the manual says."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

DOCS = Path(__file__).parents[2] / "docs"


def _create(block, path):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(block, encoding="utf-8")


def _append(block, path):
    _create(Path(path).read_text(encoding="utf-8") + block, path)


def _replace_row(block, path, start):
    text, count = re.subn(rf"(?m)^{start},.*\n", block, Path(path).read_text(encoding="utf-8"))
    assert count == 1
    _create(text, path)


EDITS = {
    r"(?:Create the file|replace the content of) `(\S+)`(?: with this)?:$": _create,
    r"Add (?:this line|these rows) at the end of `(\S+)`:$": _append,
    r"In `(\S+)`, replace the row that starts with `(\w+)` with this row:$": _replace_row,
}
"""The sentences by which a page asks for an edit. The block that follows holds the text."""
COPY = r"copy the folder `(\S+)` to `(\S+)`"


def _follow(page):
    """Make the page's edits in order, and yield each of its commands' arguments in its place."""
    text = (DOCS / page).read_text(encoding="utf-8")
    for prose, language, block in re.findall(r"(.*?)```(\w+)\n(.*?)```", text, re.S):
        sentences = " ".join(prose.split())
        for folders in re.findall(COPY, sentences):
            shutil.copytree(*folders)
        edits = [(edit, m) for words, edit in EDITS.items() if (m := re.search(words, sentences))]
        for edit, found in edits:
            edit(block, *found.groups())
        assert edits or language != "csv", f"{page} does not say where these rows go:\n{block}"
        for line in block.splitlines() if language == "sh" else ():
            program, *arguments = shlex.split(line)
            assert program == "ddplink"
            yield arguments


@pytest.fixture
def follow(tmp_path, monkeypatch):
    """Give a function that follows a page, in an empty working folder."""
    monkeypatch.chdir(tmp_path)
    return _follow


@pytest.fixture(scope="session")
def page():
    """Give a function that returns the text of a page."""
    return lambda name: (DOCS / name).read_text(encoding="utf-8")
