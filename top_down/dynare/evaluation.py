"""An expression in the model's language, given from Python and evaluated along a path."""

from __future__ import annotations

import numpy as np

from .deferred import pd
from .language import names
from .language.sentences import Sentence
from .language.source import refusal
from .language.statements import ModFile
from .language.syntax import Node
from .solvers.algebra import Values
from .solvers.compiled import Compiled
from .solvers.symbols import STEADY, Symbols


def place_of(text: str) -> str:
    return f'the expression "{text.strip()[:60]}"'


def read_expression(file: ModFile, text: str, *, dated: bool) -> Node:
    sentence = Sentence(text, [place_of(text)] * (text.count("\n") + 1))
    return names.expression(file, sentence, (*names.VARIABLES, "parameter"), dated=dated)


class Formula:
    def __init__(self, file: ModFile, node: Node, place: str, values: Values) -> None:
        variables = file.names(*names.VARIABLES)
        symbols = Symbols(place, variables)
        self._place, self._compiled = place, Compiled(symbols, symbols.expression(node), variables)
        for name in self._compiled.constant_names:
            if name.startswith(STEADY) or name not in values:
                raise refusal(place, f'"{name}" has no value here.')
        self._constants = self._compiled.constants(values)

    def at_rest(self, values: Values) -> float:
        return float(self._compiled.values(self._compiled.at_rest(values), self._constants)[0, 0])

    def along(self, paths: pd.DataFrame) -> pd.Series[float]:
        """NaN in the periods whose leads or lags reach outside the rows."""
        arguments = np.empty((len(paths), len(self._compiled.dated)))
        for position, (name, shift) in enumerate(self._compiled.dated):
            if name not in paths:
                raise refusal(self._place, f'the paths have no column "{name}".')
            arguments[:, position] = paths[name].shift(-shift)
        if paths.empty:
            return pd.Series(index=paths.index, dtype=float)
        values = self._compiled.values(arguments, self._constants)[:, 0]
        return pd.Series(np.where(np.isnan(arguments).any(axis=1), np.nan, values), paths.index)
