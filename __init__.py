"""What deep decarbonisation costs China's economy, and what it gives back in health.

Start with `ddplink.workflow.load_inputs` and `ddplink.linking.link`. docs/python.md has a tutorial.
"""

from importlib import import_module
from typing import Any

__all__ = ["__version__", "bottom_up", "data", "health", "linking", "top_down", "workflow"]
__version__: str


def __getattr__(name: str) -> Any:
    """Give the installed version, or import a part of the package when it is first used."""
    if name == "__version__":
        return import_module("importlib.metadata").version("ddplink")
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return import_module(f".{name}", __name__)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
