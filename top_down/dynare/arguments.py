"""Checks on the names, numbers and paths that a caller gives from Python."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ...data.errors import InputError, unknown
from .deferred import pd
from .solvers.algebra import Array, Values

Numbers: TypeAlias = "Mapping[str, float] | pd.Series[Any]"
"""A number by name."""
Paths: TypeAlias = "Mapping[str, ArrayLike] | pd.Series[Any] | pd.DataFrame"
"""By name, a number or one for each period. They are read by position, not by their index."""


def arrays(given: Paths | None, what: str, known: Collection[str]) -> dict[str, Array]:
    """Each with no dimension or one. They may hold NaN."""
    found, problems, names = {}, [], set(known)
    items: Any = () if given is None else given.items()
    for name, value in items:
        if name not in names:
            problems.append(unknown(what, str(name), known))
        elif name in found:
            problems.append(f'the {what} "{name}" is given twice.')
        elif (array := np.asarray(value)).dtype.kind not in "fiub" or array.ndim > 1:
            problems.append(f'the {what} "{name}" is given something that is not numbers.')
        else:
            found[name] = array.astype(float)
    if problems:
        raise InputError(problems)
    return found


def numbers(given: Numbers | None, what: str, known: Collection[str]) -> Values:
    found = arrays(given, what, known)
    if wrong := [name for name, value in found.items() if value.ndim or not np.isfinite(value)]:
        raise InputError(f'the {what} "{name}" needs one finite number.' for name in wrong)
    return {name: float(value) for name, value in found.items()}
