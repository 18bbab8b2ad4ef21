"""pandas and xarray, imported at their first use.

Each takes longer to import than a model takes to read, and reading a model needs neither. A module
that takes them from here must not use them at its top level, nor evaluate its annotations.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__all__ = ["pd", "xr"]


class _Deferred:
    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, attribute: str) -> Any:
        if attribute.startswith("_"):  # asked by tools that inspect a module's names
            raise AttributeError(attribute)
        return getattr(import_module(self._name), attribute)


if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr
else:
    pd, xr = _Deferred("pandas"), _Deferred("xarray")
