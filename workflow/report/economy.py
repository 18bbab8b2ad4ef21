"""GDP, welfare and sectors."""

from collections.abc import Iterator

from ..iamc import TOP_DOWN
from ..layout import REFERENCE
from .blocks import Block, Chart, Charts, Paragraph, Section
from .charts import line_chart, lines, lines_by_model
from .view import RunView
from .wording import MONEY, against, number

_GDP_CHANGE = "GDP|Relative Change"
_REVENUE_USES = {
    "production_taxes": "is used to cut production taxes",
    "households": "is returned to households",
    "government": "stays with government",
}


def section(run: RunView) -> Section:
    gdp = run.series(REFERENCE, "GDP|MER")
    growth = (
        f"In {REFERENCE}, GDP goes from {number(gdp[run.first] / 1e3, 1)} trillion yuan in "
        f"{run.first} to {number(gdp[run.last] / 1e3, 1)} trillion in {run.last}."
    )
    blocks: list[Block]
    if "economy" in run.replaced:
        blocks = [Paragraph(growth), *(Paragraph(f"{_gdp(run, name)}.") for name in run.policies)]
    else:
        blocks = [Paragraph(f"{growth} That path is an input, not a forecast.")]
        blocks += [
            Paragraph(f"{_gdp(run, name)}. {_uses(run, name)} {_revenue(run, name)}")
            for name in run.policies
        ]
    return Section("gdp", "GDP", [*blocks, Charts(list(_charts(run)))])


def _gdp(run: RunView, name: str) -> str:
    linked = against(run.final(name, _GDP_CHANGE), REFERENCE, 2)
    text = f"In {run.last}, {name}'s GDP is {linked} with the models linked"
    if run.has(name, _GDP_CHANGE, TOP_DOWN):
        alone = against(run.final(name, _GDP_CHANGE, TOP_DOWN), REFERENCE, 2)
        text += f", and {alone} in the economy alone"
    return text


def _uses(run: RunView, name: str) -> str:
    consumption, investment = (
        against(run.change(name, variable)[run.last], REFERENCE, 2)
        for variable in ("Consumption", "Capital Formation")
    )
    return f"Linked, household consumption is {consumption} and investment {investment}."


def _revenue(run: RunView, name: str) -> str:
    revenue = run.series(name, "Revenue|Government|Tax|Carbon")
    peak = max(revenue, key=lambda year: revenue[year])
    if round(revenue[peak]) <= 0:
        return "It raises no carbon revenue."
    use = _REVENUE_USES[run.results.manifest["scenarios"][name]["carbon_revenue"]]
    return (
        f"Carbon revenue, at most {number(revenue[peak])} billion yuan a year (in {peak}), {use}."
    )


def _charts(run: RunView) -> Iterator[Chart]:
    if run.policies:
        changes = lines_by_model(run, _GDP_CHANGE, run.policies)
        yield line_chart(f"GDP change against {REFERENCE}", changes, f"% of {REFERENCE}")
        if welfare := lines_by_model(run, "Welfare|Equivalent Variation", run.policies):
            yield line_chart("Welfare without health (equivalent variation)", welfare, MONEY)
    else:
        yield line_chart("GDP", lines(run, "GDP|MER", run.scenarios), MONEY)
