"""The report: one HTML file that needs no network.

A section is a function from a `RunView` to a `Section` of paragraphs, tables and charts, or to None
to be left out. To add one, write the function in `sections/` and list it in `SECTIONS` there.
"""

from typing import TYPE_CHECKING

from ...data.lazy import lazy_names

if TYPE_CHECKING:
    from .page import Section
    from .sections import SECTIONS, render
    from .view import RunView

__all__ = ["SECTIONS", "RunView", "Section", "render"]
__getattr__, __dir__ = lazy_names(
    __name__, SECTIONS="sections", RunView="view", Section="page", render="sections"
)
