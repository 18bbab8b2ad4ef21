"""A model as one file that Dynare runs: macros expanded, and the supplied values written in."""

from collections.abc import Iterator, Mapping
from itertools import groupby
from pathlib import Path

import numpy as np

from ...data.errors import InputError
from ...data.files import replacing
from .language.modfile import Assignment, ModFile
from .solvers.equations import Equations
from .solvers.paths import Conditions
from .structure import Structure


def write_model(path: Path, file: ModFile, supplied: Mapping[str, float]) -> None:
    """Write the file with each supplied value after its declaration, not its own assignments."""
    edits = [
        (*span, "")
        for statement, span in zip(file.statements, file.spans, strict=True)
        if isinstance(statement, Assignment) and statement.name in supplied
    ]
    for name in (name for name in file.names("parameter") if name in supplied):
        end = file.declarations[name].end
        edits.append((end, end, f"\n{name} = {supplied[name]!r};"))
    _write(path, _edited(file.text, edits))


def write_simulation(path: Path, structure: Structure, conditions: Conditions) -> None:
    """Write the declarations and equations, with this simulation in place of the file's own."""
    file, equations = structure.file, structure.equations
    removed = [(*span, "") for span in (*file.spans, *file.steady_state_spans)]
    values = conditions.terminal
    lines = [f"{name} = {values[name]!r};" for name in file.names("parameter") if name in values]
    # With histval, initval gives the terminal values and the solver's starting point.
    lines += ["initval;", *(f"{name} = {values[name]!r};" for name in equations.variables), "end;"]
    if equations.lags:
        lines += ["histval;", *_history(equations, conditions), "end;"]
    if shocks := list(_shocks(equations, conditions)):
        lines += ["shocks;", *shocks, "end;"]
    lines += [f"perfect_foresight_setup(periods={len(conditions.exogenous)});"]
    # Dynare's tolerances are absolute, and rounding alone would exceed a tight one at large values.
    # It takes no step from residuals below 1.5e-8, so with a tighter one it may stall.
    ends = np.append(conditions.history, [values[name] for name in equations.variables])
    tolerance = max(2e-8, 1e-12 * np.nanmax(np.abs(ends)))
    # Without leads it solves period by period. Its default method then stalls on large models, and
    # its trust region over all equations does not.
    method = "" if equations.looks_ahead else "solve_algo=9, "
    lines += [f"perfect_foresight_solver({method}tolf={tolerance:.0e}, tolx={tolerance:.0e});"]
    _write(path, _edited(file.text, removed) + "\n" + "\n".join(lines) + "\n")


def _history(equations: Equations, conditions: Conditions) -> Iterator[str]:
    """Yield the lines of the `histval` block."""
    for name, past in zip(equations.variables, conditions.history.T, strict=True):
        for lag, value in enumerate(past[::-1][: equations.lags.get(name, 1)].tolist()):
            if np.isfinite(value):
                yield f"{name}({-lag}) = {value!r};"


def _shocks(equations: Equations, conditions: Conditions) -> Iterator[str]:
    """Yield the `shocks` block's entries, for the periods that differ from the terminal value."""
    for name, path in zip(equations.exogenous, conditions.exogenous.T, strict=True):
        periods, values = [], []
        for value, run in groupby(enumerate(path.tolist(), 1), key=lambda pair: pair[1]):
            if value != conditions.terminal[name]:
                dates = [period for period, _ in run]
                periods.append(f"{dates[0]}:{dates[-1]}")
                values.append(repr(value))
        if periods:
            yield f"var {name};\nperiods {', '.join(periods)};\nvalues {', '.join(values)};"


def _edited(text: str, edits: list[tuple[int, int, str]]) -> str:
    """Return the text with each (start, end, replacement) carried out."""
    parts, done = [], 0
    for start, end, replacement in sorted(edits, key=lambda edit: edit[:2]):
        parts += [text[done:start], replacement]
        done = end
    return "".join([*parts, text[done:]]).rstrip() + "\n"


def _write(path: Path, text: str) -> None:
    try:
        with replacing(Path(path)) as temporary:
            temporary.write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(f"{path}: cannot write here: {error.strerror}.") from error
