"""Reads a user's model file, and checks it against its settings and the link's names."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ...data.errors import InputError, SolveError, unknown
from ...top_down import dsge, dynare
from ...top_down.dynare.language.macros import files_read
from ...top_down.dynare.language.statements import Shocks, Values
from ...top_down.dynare.solvers.paths import longest_path
from .settings import SOURCES, OwnModel

if TYPE_CHECKING:
    from ..inputs import Inputs

SETTLING_YEARS = (100, 200, 400, 800, 1600)
"""The years after the last linked one. Each is tried in turn, until two give the same results."""

_NAME = re.compile(r"\w[\w-]{0,39}")
_HEADINGS = ("year", "period")


def files(model: OwnModel) -> list[Path]:
    """The model's file, and all that it includes. Raises InputError if a macro is at fault."""
    return files_read(model.file)


def check(name: str, model: OwnModel, inputs: "Inputs | None" = None) -> None:
    """Raise InputError with every fault, and solve nothing.

    The years and items are checked only given the link's `inputs`, or else by `solve`.
    """
    if inputs is None:
        load(name, model)
        return
    carriers = inputs.carrier_prices["carrier"].values.tolist()
    load(name, model, inputs.periods, {"carrier": carriers, "good": inputs.economy.energy_goods})


def load(
    name: str,
    model: OwnModel,
    periods: Sequence[int] = (),
    items: Mapping[str, Collection[str]] | None = None,
) -> dynare.Model:
    """With the settings' parameters. `periods` and `items` are the link's, where they are known."""
    problems = [*_name_faults(name), *_link_faults(model, periods, items or {})]
    try:
        loaded = dynare.load(model.file)
        problems += [*_symbol_faults(model, loaded), *_unread_blocks(model, loaded)]
        known = {n: value for n, value in model.parameters.items() if n in loaded.parameter_names}
        loaded = dynare.Model(loaded.structure, known, known)
        loaded.structure.economy.require_parameters(loaded.values)
        problems += _length_faults(model, loaded, periods)
    except InputError as error:
        problems += [f": {problem}" for problem in error.problems]
    except SolveError as error:  # steady_state_model sets parameters, and has no value
        problems.append(f": {error}")
    if problems:
        raise InputError(f"models.{name}{problem}" for problem in problems)
    return loaded


def first_year(model: OwnModel, periods: Sequence[int]) -> int:
    return model.first_year or periods[0] + 1


def _name_faults(name: str) -> Iterator[str]:
    if not _NAME.fullmatch(name):
        yield ': the name is that of a folder, so use up to 40 letters, digits, "_" and "-".'
    if name.casefold() in dsge.MODELS:
        yield ": a shipped DSGE model has this name. Choose another."


def _link_faults(
    model: OwnModel, periods: Sequence[int], items: Mapping[str, Collection[str]]
) -> Iterator[str]:
    if periods and not periods[0] < (first := first_year(model, periods)) <= periods[-1]:
        yield f".first_year: must be from {periods[0] + 1} to {periods[-1]}, not {first}."
    for symbol, feed in model.paths.items():
        kind = SOURCES[feed.path].items
        if kind in items and feed.item not in items[kind]:
            yield f".paths.{symbol}.item: {unknown(kind, str(feed.item), items[kind])}"


def _symbol_faults(model: OwnModel, loaded: dynare.Model) -> Iterator[str]:
    file, lags = loaded.structure.file, loaded.structure.equations.lags
    for key, given, what, known in (
        ("paths", model.paths, "exogenous variable", loaded.exogenous),
        ("parameters", model.parameters, "parameter", loaded.parameter_names),
        (
            "initial",
            model.initial,
            "lagged endogenous variable",
            [n for n in loaded.endogenous if n in lags],
        ),
    ):
        for symbol in (symbol for symbol in given if symbol not in known):
            if symbol in file.declarations:
                yield f'.{key}: "{symbol}" ({file.declarations[symbol].place}) is no {what}.'
            else:
                yield f".{key}: {unknown(what, symbol, known)}"
    for symbol in (symbol for symbol in _HEADINGS if symbol in loaded.structure.economy.variables):
        place = file.declarations[symbol].place
        yield f': {place}: "{symbol}" is a column of the results. Rename it.'
    if file.ramsey_model:
        yield f": {file.ramsey_model.place}: paths under ramsey_model are not supported."


def _unread_blocks(model: OwnModel, loaded: dynare.Model) -> Iterator[str]:
    """The linked paths replace the file's experiment. What they do not replace must not be lost."""
    unfed = set(loaded.exogenous) - set(model.paths)
    for block in loaded.structure.file.statements:
        moved: list[tuple[str, str]] = []
        if isinstance(block, Shocks):
            moved = [(shock.place, shock.name) for shock in block.dated]
        elif isinstance(block, Values) and block.block == "endval":
            moved = [(line.place, line.name) for line in block.assignments]
        elif isinstance(block, Values) and block.block == "histval":
            yield f": {block.place}: a linked run does not read histval. Use the key initial."
        for place, symbol in (pair for pair in moved if pair[1] in unfed):
            yield (
                f': {place}: a linked run would ignore this, and hold "{symbol}" at its initval. '
                "Remove it, or give it a linked path."
            )


def _length_faults(model: OwnModel, loaded: dynare.Model, periods: Sequence[int]) -> Iterator[str]:
    equations = loaded.structure.equations
    years = periods[-1] + 1 - first_year(model, periods) if periods else 1
    years += SETTLING_YEARS[1] if equations.looks_ahead else 0
    if (needed := years * model.periods_a_year) > (most := longest_path(equations)):
        yield f": the run needs {needed:,} periods, and a model of this size may have {most:,}."
