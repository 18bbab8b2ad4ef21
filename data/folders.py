"""Where tables are found: the shipped folders, and a user's folder laid over them."""

import os
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

from .overrides import RowChange

SHIPPED = Path(__file__).parent / "china"
MODULES = ("energy", "cge", "link", "health", "dsge", "sfc", "report")

_TABLE_SUFFIXES = {".csv", ".tsv", ".xls", ".xlsx", ".xlsm", ".xlsb", ".ods", ".et", ".numbers"}

Folders = str | os.PathLike[str] | Sequence[str | os.PathLike[str] | RowChange]
"""A folder of one module's tables, or several, where the first that has a file supplies it.

Changes to single rows may stand among them.
"""


def search_path(folders: Folders) -> tuple[Path, ...]:
    if isinstance(folders, str | os.PathLike):
        return (Path(folders),)
    return tuple(Path(folder) for folder in folders if not isinstance(folder, RowChange))


def row_changes(folders: Folders) -> tuple[RowChange, ...]:
    if isinstance(folders, str | os.PathLike):
        return ()
    return tuple(change for change in folders if isinstance(change, RowChange))


def module_folders(module: str, overlay: str | Path | None = None) -> tuple[Path, ...]:
    """The search path of one module, given a folder laid out like the shipped one."""
    return (SHIPPED / module,) if overlay is None else (Path(overlay, module), SHIPPED / module)


def table_files(folders: Folders) -> list[Path]:
    """The CSV files in force, in order of name."""
    found: dict[str, Path] = {}
    for path in _visible_files(folders):
        if path.suffix == ".csv":
            found.setdefault(path.name, path)
    return [found[name] for name in sorted(found)]


def unreadable_files(folders: Folders, file_names: Collection[str]) -> list[Path]:
    """Files that look meant as tables, by their suffix or their name, but do not end in .csv."""
    return [
        path
        for path in _visible_files(folders)
        if path.suffix != ".csv"
        and path.is_file()
        and (
            path.suffix.lower() in _TABLE_SUFFIXES
            or path.name.lower().removesuffix(".txt").removesuffix(".csv") + ".csv" in file_names
        )
    ]


def _visible_files(folders: Folders) -> Iterator[Path]:
    """All but hidden files and the lock files of an open spreadsheet."""
    for folder in search_path(folders):
        if folder.is_dir():
            yield from (p for p in sorted(folder.iterdir()) if not p.name.startswith((".", "~$")))
