"""Reads the model files, with a user's own in place of shipped ones."""

import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

from ...data.errors import InputError, unknown
from ...data.folders import Folders, search_path
from .. import dynare
from ..dynare.language.names import label_and_unit
from .inputs import ENERGY, MODELS, Equations

MODEL_FILES = Path(__file__).parent / "models"


def read_equations(folders: Folders) -> dict[str, Equations]:
    """An include must lie below its main file, so the files in force are gathered in one folder."""
    with tempfile.TemporaryDirectory() as temporary:
        gathered = Path(temporary)
        for name, path in _files_in_force(folders).items():
            (gathered / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, gathered / name)
        return {name: _read(gathered, name) for name in MODELS}


def file_name(model: str) -> str:
    return f"{model.replace('-', '_')}.mod"


def _read(folder: Path, name: str) -> Equations:
    path = folder / file_name(name)
    model = dynare.load(path)
    calibrating = dynare.load(path, defines={"calibrating": True}) if name == ENERGY else None
    long_names = (calibrating.long_names if calibrating else {}) | model.long_names
    parts = {symbol: label_and_unit(text) for symbol, text in long_names.items()}
    labels = {symbol: label for symbol, (label, _) in parts.items()}
    units = {symbol: unit or "1" for symbol, (_, unit) in parts.items()}
    return Equations(model, calibrating, labels, units)


def _files_in_force(folders: Folders) -> dict[str, Path]:
    """A misspelt or misplaced file must not leave the shipped one in force."""
    shipped = dict(_model_files(MODEL_FILES))
    own: dict[str, Path] = {}
    for folder in reversed(search_path(folders)):
        own.update(_model_files(folder))
    texts = [path.read_bytes().replace(b"\0", b"") for name, path in own.items() if name in shipped]
    problems = [
        f"{path}: {unknown('model file', name, shipped)} A new file must be named in one that "
        "replaces a shipped file."
        for name, path in own.items()
        if name not in shipped and not any(_names(text, name) for text in texts)
    ]
    if problems:
        raise InputError(problems)
    return shipped | own


def _names(text: bytes, name: str) -> bool:
    """Whether a file includes another, or lists it among its `parts`."""
    return any(f'"{form}"'.encode() in text for form in (name, name.removesuffix(".mod")))


def _model_files(folder: Path) -> Iterator[tuple[str, Path]]:
    for path in sorted(folder.rglob("[!.~]*")):
        if path.is_file() and ".mod" in map(str.lower, path.suffixes):
            yield path.relative_to(folder).as_posix(), path
