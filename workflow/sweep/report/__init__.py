"""A sweep's report: one HTML file that needs no network."""

from importlib.resources import files

import jinja2

from ... import report
from ...layout import REFERENCE, REGION
from ...report.downloads import data_address
from ...report.wording import listed
from ..ensemble import Ensemble
from . import drivers, members, spread

_SECTIONS = (spread.section, drivers.section, members.failures, members.section)


def render(ensemble: Ensemble) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(report.__name__, "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["data_address"] = data_address
    policies = ensemble.policies
    compared = f"{listed(policies)} against {REFERENCE}" if policies else REFERENCE
    return environment.get_template("page.html").render(
        title=f"A sweep of {REGION} to {ensemble.periods[-1]}: {compared}",
        sections=[shown for section in _SECTIONS if (shown := section(ensemble))],
        plotly=files("plotly").joinpath("package_data/plotly.min.js").read_text(encoding="utf-8"),
    )
