"""Where tables are found: the shipped folders, and a user's folder laid over them."""

import difflib
import os
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

from .overrides import RowChange

SHIPPED = Path(__file__).parent / "china"
MODULES = ("energy", "cge", "link", "health", "dsge", "sfc", "report")

_READ = (".csv", ".xlsx", ".xlsm", ".tsv")
_NOT_READ = (".xls", ".xlsb", ".xltx", ".ods", ".et", ".numbers")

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
    has_own = overlay is not None and os.path.lexists(Path(overlay, module))
    return (Path(overlay or "", module), SHIPPED / module) if has_own else (SHIPPED / module,)


def table_files(folders: Folders) -> list[Path]:
    """The file in force for each table, in order of name. Its stem is the table's name."""
    return [files[0] for _, files in sorted(_by_table(folders).items())]


def twins(folders: Folders) -> dict[Path, Path]:
    """Each file that shares a folder and a table with the one in force, and that one."""
    tables = _by_table(folders).values()
    return {
        p: first for first, *rest in tables for p in rest if p.parent == first.parent and p != first
    }


def unreadable_files(folders: Folders, file_names: Collection[str]) -> list[Path]:
    """Files that look meant as tables, by their suffix or name, but are not read or replaced."""
    readable = {path for files in _by_table(folders).values() for path in files}
    doubles = twins(folders)
    names = {Path(name).stem.lower() for name in file_names}
    return [
        path
        for path in _visible_files(folders)
        if path in doubles or (path not in readable and _looks_meant(path, names))
    ]


def why_unread(path: Path, folders: Folders) -> str:
    """What to do about one of `unreadable_files`."""
    name = path.name.partition(".")[0]
    if first := twins(folders).get(path):
        return f"is the same table as {first.name} beside it. Keep one."
    if path.suffix.lower() in _NOT_READ:
        return f"is not read. Save it as {name}.xlsx or {name}.csv, or move it out of the folder."
    return "is not read. Give it its table's name and .csv, or move it out of the folder."


def _looks_meant(path: Path, names: Collection[str]) -> bool:
    name = path.name.lower().removesuffix(".txt").removesuffix(".csv")
    suffix = path.suffix.lower()
    is_misspelt = (
        suffix == ".txt" and name.isascii() and difflib.get_close_matches(name, names, cutoff=0.85)
    )
    return path.is_file() and bool(suffix in _NOT_READ or name in names or is_misspelt)


def _by_table(folders: Folders) -> dict[str, list[Path]]:
    """A .txt file is Excel's "Unicode Text" if a table has its name, and otherwise a note."""
    files = list(_visible_files(folders))
    tables: dict[str, list[Path]] = {
        f"{p.stem}.csv": [] for p in files if p.suffix.lower() in _READ
    }
    for path in files:
        if path.suffix.lower() in (*_READ, ".txt"):
            tables.get(f"{path.stem}.csv", []).append(path)
    return tables


def _visible_files(folders: Folders) -> Iterator[Path]:
    """All but hidden files and the lock files of an open spreadsheet."""
    for folder in search_path(folders):
        if folder.is_dir():
            yield from (p for p in sorted(folder.iterdir()) if not p.name.startswith((".", "~$")))
