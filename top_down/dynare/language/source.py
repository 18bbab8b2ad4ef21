"""A model file's text, as lines and as sentences that remember where they came from."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, islice
from pathlib import Path
from typing import NamedTuple

from ....data.errors import InputError
from ....data.reader.files import decode
from .. import limits

_QUOTED = r"""'[^'\n]*'|"[^"\n]*"|\$[^$\n]*\$"""
_COMMENT = re.compile(rf"{_QUOTED}|(?P<comment>(?://|%)[^\n]*|/\*.*?\*/)|(?P<open>/\*)", re.S)
_SEMICOLON = re.compile(rf"{_QUOTED}|;")
_TOKEN = re.compile(r"[\w.]+|\S")
_WORD = re.compile(r"[A-Za-z_]\w*", re.ASCII)


class Line(NamedTuple):
    """One line of a model file."""

    place: str
    """The file and line as a message gives them: 'bank.mod, line 12'."""
    text: str


def refusal(place: str, reason: str) -> InputError:
    """Return the error that refuses a model file at `place`."""
    return InputError(f"{place}: {reason}")


def read_lines(path: Path, name: str) -> list[Line]:
    """Read the lines of the file that messages call `name`."""
    try:
        if not path.is_file():
            raise InputError(f"{path}: there is no such file.")
        with path.open("rb") as stream:
            content = stream.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}).") from None
    if len(content) > limits.FILE_BYTES:
        raise refusal(name, f"the file is larger than the limit of {limits.FILE_BYTES:,} bytes.")
    text = _decode(content, name).replace("\ufeff", "").removesuffix("\x1a")
    lines = re.split(r"\r*\n|\r", text)
    return [Line(f"{name}, line {number}", line) for number, line in enumerate(lines, 1)]


def _decode(content: bytes, name: str) -> str:
    """Decode a file. The language is ASCII, so a wrongly guessed code page spoils only labels."""
    try:
        return decode(content)
    except ValueError as error:
        if b"\0" in content:
            raise refusal(name, str(error)) from None
        return content.decode("cp1252", errors="replace")


@dataclass(frozen=True)
class Sentence:
    """The text before one semicolon, with its comments blanked."""

    text: str
    places: Sequence[str]
    """The place of each line of the text."""
    start: int = 0
    end: int = 0
    """With `start`, the sentence's span in the expanded text, its semicolon included."""

    @property
    def place(self) -> str:
        return self.places[0]

    @property
    def word(self) -> str:
        """Return the first word in lower case, since keywords are read in any case."""
        return found[0].lower() if (found := _WORD.match(self.text)) else ""

    def rest(self) -> "Sentence":
        """Return the sentence without its first word."""
        return replace(self, text=self.text[len(self.word) :])


def split_sentences(lines: list[Line]) -> tuple[list[Sentence], list[str]]:
    """Return the sentences, and a problem if any text follows the last semicolon."""
    places = [line.place for line in lines]
    starts = list(accumulate((len(line.text) + 1 for line in lines), initial=0))

    def row(offset: int) -> int:
        return bisect_right(starts, offset) - 1

    def blank(found: re.Match[str]) -> str:
        if found["open"]:
            raise refusal(places[row(found.start())], "this /* comment is never closed.")
        return re.sub(r"[^\n]", " ", found[0]) if found["comment"] else found[0]

    text = _COMMENT.sub(blank, "\n".join(line.text for line in lines))
    for excess in islice(_TOKEN.finditer(text), limits.TOKENS, None):
        reason = f"the file has more than {limits.TOKENS:,} names, numbers and signs."
        raise refusal(places[row(excess.start())], reason)
    sentences, start = [], 0
    for end in (found.start() for found in _SEMICOLON.finditer(text) if found[0] == ";"):
        if body := text[start:end].lstrip():
            first = end - len(body)
            sentences.append(
                Sentence(body.rstrip(), places[row(first) : row(end) + 1], first, end + 1)
            )
        start = end + 1
    if not (left := text[start:].lstrip()):
        return sentences, []
    place, words = places[row(len(text) - len(left))], left.splitlines()[0].strip()[:60]
    reason = "has no closing semicolon, or is MATLAB code, which is not run."
    return sentences, [f'{place}: "{words}" {reason}']
