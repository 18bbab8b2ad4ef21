"""The words of a command that replaces one side of the link, and the files that they name."""

import os
import re
import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, TypeAdapter

from ...data.errors import InputError

IN_ITS_FOLDER = frozenset(
    {f"{name}.csv" for name in ("received", "planned", "reference", "template", "answer")}
    | {"scenario.json", "log.txt"}
)
"""These always mean the round's own files, even where the user keeps a copy of one."""
_OPERATORS = frozenset({"|", "||", "&", "&&", ";", "<", ">", ">>", "2>", "2>&1"})
_SCRIPTS = (".py", ".r", ".jl", ".m", ".gms", ".sh")
_BACKSLASHES = re.compile(
    r"""
    (?P<path> (?<![^\s=]) (?:[A-Za-z]:\\|\\\\\w) [^\s"']* )      # from a drive or a server
    | (?P<quoted_path> " (?:[^\s"]*=)? (?:[A-Za-z]:\\|\\\\\w) [^"]* " )
    | (?P<literal> \\ (?! [\s"'\\$`()&;|<>*?\#!\[\]{}] ) )
    | "(?:\\.|[^"\\])*" | '[^']*' | \\.          # quoted or escaped, and left to shlex
    """,
    re.VERBOSE | re.DOTALL,
)


def _split(value: Any) -> Any:
    """Split a string into words, alike on every system.

    Quotes hold a word together. A Windows path from a drive or a server keeps every backslash.
    Elsewhere a backslash escapes a space, a quote, a backslash or a shell's sign, and else stays.
    """
    if not isinstance(value, str):
        return value
    try:
        words = shlex.split(_BACKSLASHES.sub(_kept, value))
    except ValueError as error:
        raise ValueError(f"cannot be split into words: {str(error).lower()}.") from None
    for word in (word for word in words if word in _OPERATORS):
        raise ValueError(f'no shell runs it, so "{word}" would do nothing. Put that in a script.')
    return words


def _kept(found: re.Match[str]) -> str:
    """Double the backslashes that belong to a path, since shlex halves them."""
    return found[0].replace("\\", "\\\\") if found.lastgroup else found[0]


def _runnable(words: tuple[str, ...]) -> tuple[str, ...]:
    if not words or not words[0].strip():
        raise ValueError("names no program. Leave it out to use the shipped model.")
    if any("\0" in word for word in words):
        raise ValueError("a word cannot hold a null character.")
    return words


Command = Annotated[tuple[str, ...], BeforeValidator(_split), AfterValidator(_runnable)]


def words_of(value: Any) -> tuple[str, ...]:
    """Return the words of a command given as a string or a list. Raises ValueError."""
    return TypeAdapter(Command).validate_python(value)


def anchored(words: Sequence[str], setting: str, folder: Path = Path()) -> tuple[str, ...]:
    """Make absolute the words that name files, or folders written with a slash.

    Links are not followed, since a virtual environment's Python is one. Raises InputError for a
    script that is not there.
    """
    result = []
    for word in words:
        path = str(folder / os.path.expanduser(word))  # noqa: PTH111 (Path's may raise)
        is_folder = os.path.isdir(path) and Path(word).name != word  # noqa: PTH112
        if word not in IN_ITS_FOLDER and (_is_file(path) or is_folder):
            result.append(str(Path(path).absolute()))
        elif word.lower().endswith(_SCRIPTS) and not word.startswith("-") and " " not in word:
            raise InputError(f"configuration, {setting}: {Path(path).absolute()}: no such file.")
        else:
            result.append(word)
    return tuple(result)


def named_files(words: Sequence[str]) -> list[Path]:
    """Return the files that the words of an anchored command name."""
    return [Path(word) for word in words if Path(word).is_absolute() and _is_file(word)]


def _is_file(word: str) -> bool:
    return os.path.isfile(word)  # noqa: PTH113 (Path's raises for a word too long to be a name)
