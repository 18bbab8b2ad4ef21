"""The report: one HTML file that needs no network.

A section is a function from the run to a `Section` of paragraphs, tables and charts, or to None
to be left out. To add one, write the function and list it in `SECTIONS`.
"""

from collections.abc import Callable, Sequence
from importlib.resources import files

import jinja2
import pandas as pd

from ..layout import OWN
from ..results import Results
from . import (
    comparison,
    dsge,
    economy,
    emissions,
    energy,
    exchange,
    flows,
    headline,
    health,
    investment,
    link,
    other_models,
    paper,
    provenance,
    reconciliation,
    sectors,
    sfc,
)
from .blocks import Section
from .downloads import data_address
from .view import RunView


def _own_models(run: RunView) -> Section | None:
    if OWN not in run.results.macro:
        return None
    from .own_models import section  # it imports the solvers of model files

    return section(run)


SECTIONS: tuple[Callable[[RunView], Section | None], ...] = (
    headline.section,
    paper.section,
    energy.primary_energy,
    energy.generation,
    flows.section,
    emissions.section,
    other_models.section,
    investment.section,
    economy.section,
    sectors.section,
    health.section,
    comparison.section,
    link.section,
    exchange.section,
    reconciliation.section,
    dsge.section,
    sfc.section,
    _own_models,
    provenance.section,
)
_NEEDING_BOTH = (comparison.section, reconciliation.section)
_NEEDING_THE_SHIPPED = {
    "economy": (sectors.section, *_NEEDING_BOTH),
    "energy": (energy.primary_energy, energy.generation, flows.section, *_NEEDING_BOTH),
}
"""The sections that are left out where a command replaces that side of the link."""


def render(results: Results, iamc: pd.DataFrame) -> str:
    run = RunView(results, iamc)
    left_out = {section for side in run.replaced for section in _NEEDING_THE_SHIPPED[side]}
    sections = [shown for make in SECTIONS if make not in left_out and (shown := make(run))]
    return page(headline.title(run), sections)


def page(title: str, sections: Sequence[Section]) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(lambda name: _read(__name__, name)),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["data_address"] = data_address
    return environment.get_template("page.html").render(
        title=title,
        sections=sections,
        plotly=_read("plotly", "package_data/plotly.min.js"),
    )


def _read(package: str, name: str) -> str:
    return files(package).joinpath(name).read_text(encoding="utf-8")
