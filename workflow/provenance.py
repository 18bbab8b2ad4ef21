"""What results depend on: source files, tables and installed packages."""

import codecs
import hashlib
import os
import platform
import re
from collections.abc import Iterable, Iterator
from functools import cache
from importlib import metadata
from pathlib import Path

ROOT = Path(__file__).parents[1]
_RELATIVE_IMPORT = re.compile(r"^ *from (\.+)([\w.]*) import (\([^)]*\)|[^#\n]*)", re.MULTILINE)
"""Parsing every file would add half a second to each start of Snakemake."""


def file_hash(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def content_hash(path: Path) -> str:
    """Without the byte-order mark that Excel and `ddplink init` give a copy."""
    return hashlib.sha256(path.read_bytes().removeprefix(codecs.BOM_UTF8)).hexdigest()


def fingerprint(paths: Iterable[Path]) -> str:
    """Changes with any file's name or content, and not with its folder or date."""
    listed = "".join(f"{path.name}/{content_hash(path)}" for path in paths)
    return hashlib.sha256(os.fsencode(listed)).hexdigest()[:16]


def imported_files(module: Path) -> list[Path]:
    """A source file and all of the package's that it imports, directly or not."""
    found, waiting = set(), [module]
    while waiting:
        path = waiting.pop()
        if path not in found:
            found.add(path)
            waiting += _direct_imports(path)
    return sorted(found)


@cache
def _direct_imports(path: Path) -> tuple[Path, ...]:
    def candidates() -> Iterator[Path]:
        for dots, module, names in _RELATIVE_IMPORT.findall(path.read_text(encoding="utf-8")):
            source = path.parents[len(dots) - 1].joinpath(*module.split("."))
            for name in (source / word for word in re.findall(r"(\w+)(?: as \w+)?", names)):
                is_module = name.is_dir() or name.with_suffix(".py").is_file()
                target = name if is_module else source
                yield target / "__init__.py" if target.is_dir() else target.with_suffix(".py")

    return tuple(candidate for candidate in candidates() if candidate.is_file())


@cache
def package_versions() -> dict[str, str]:
    required = [line for line in metadata.requires("ddplink") or () if "extra ==" not in line]
    names = ["ddplink", *sorted(re.split(r"[^\w.-]", line)[0] for line in required)]
    return {"python": platform.python_version()} | {name: metadata.version(name) for name in names}
