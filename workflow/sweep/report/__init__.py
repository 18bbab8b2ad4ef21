"""A sweep's report: one HTML file that needs no network."""

from ...layout import REFERENCE, REGION
from ...report import page
from ...report.wording import listed
from ..ensemble import Ensemble
from . import drivers, members, spread

_SECTIONS = (spread.section, drivers.section, members.failures, members.section)


def render(ensemble: Ensemble) -> str:
    policies = ensemble.policies
    compared = f"{listed(policies)} against {REFERENCE}" if policies else REFERENCE
    title = f"A sweep of {REGION} to {ensemble.periods[-1]}: {compared}"
    return page(title, [shown for section in _SECTIONS if (shown := section(ensemble))])
