"""The sections on the economy: GDP and welfare, and the sectors that gain and lose."""

import math
from collections.abc import Iterator

from ...outputs.iamc import TOP_DOWN
from ...outputs.layout import REFERENCE
from ..charts import SERIES, bar_chart, line_chart, lines, lines_by_model, literal
from ..page import Block, Chart, Charts, Details, Paragraph, Section, Table
from ..view import RunView
from ..wording import MONEY, against, listed, number, signed

_GDP_CHANGE = "GDP|Relative Change"
_REVENUE_USES = {
    "production_taxes": "is used to cut production taxes",
    "households": "is returned to households",
    "government": "stays with government",
}


def gdp(run: RunView) -> Section:
    level = run.series(REFERENCE, "GDP|MER")
    growth = (
        f"In {REFERENCE}, GDP goes from {number(level[run.first] / 1e3, 1)} trillion yuan in "
        f"{run.first} to {number(level[run.last] / 1e3, 1)} trillion in {run.last}."
    )
    blocks: list[Block]
    if "economy" in run.replaced:
        blocks = [
            Paragraph(growth),
            *(Paragraph(f"{_gdp_change(run, name)}.") for name in run.policies),
        ]
    else:
        blocks = [Paragraph(f"{growth} That path is an input, not a forecast.")]
        blocks += [
            Paragraph(f"{_gdp_change(run, name)}. {_uses(run, name)} {_revenue(run, name)}")
            for name in run.policies
        ]
    return Section("gdp", "GDP", [*blocks, Charts(list(_gdp_charts(run)))])


def _gdp_change(run: RunView, name: str) -> str:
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


def _gdp_charts(run: RunView) -> Iterator[Chart]:
    if run.policies:
        changes = lines_by_model(run, _GDP_CHANGE, run.policies)
        yield line_chart(f"GDP change against {REFERENCE}", changes, f"% of {REFERENCE}")
        if welfare := lines_by_model(run, "Welfare|Equivalent Variation", run.policies):
            yield line_chart("Welfare without health (equivalent variation)", welfare, MONEY)
    else:
        yield line_chart("GDP", lines(run, "GDP|MER", run.scenarios), MONEY)


# Sectors

_BY_SECTOR = ("Output", "Producer Price", "Employment")
_NAMED = 3
_LEAST_SHOWN = 0.05  # in percent; less shows as 0.0


def sectors(run: RunView) -> Section | None:
    if not run.policies:
        return None
    blocks: list[Block] = [Paragraph(_ranking(run, name)) for name in run.policies]
    blocks.append(Charts([_sector_chart(run, name) for name in run.policies]))
    blocks += [
        Details(f"{name}: output, prices and employment by sector", _sector_table(run, name))
        for name in run.policies
    ]
    note = (
        "Output is at base-year prices. Labour is fully employed, so one sector's lost jobs are "
        "another's gain, and the cost of moving between them is not counted."
    )
    return Section("sectors", "Winners and losers", [*blocks, Paragraph(note, "note")])


def _ranked_changes(run: RunView, name: str, what: str) -> dict[str, float]:
    """Return the sectors' changes in the last period, from the largest gain to the largest loss."""
    changes = {s: series[run.last] for s, series in run.parts(name, f"{what} Change").items()}
    known = [(sector, change) for sector, change in changes.items() if math.isfinite(change)]
    return dict(sorted(known, key=lambda item: -item[1]))


def _ranking(run: RunView, name: str) -> str:
    output = _ranked_changes(run, name, "Output")
    clauses = []
    for verb, sign, ranked in (("rises", 1, list(output)), ("falls", -1, list(output)[::-1])):
        moved = [sector for sector in ranked if sign * output[sector] >= _LEAST_SHOWN]
        named = [f"{run.sector(s)} ({signed(output[s], 1)}%)" for s in moved[:_NAMED]]
        clauses.append(
            f"{verb} in {len(moved)} of {len(output)} sectors, most in {listed(named)}"
            if moved
            else f"{verb} in no sector"
        )
    return f"In {name} in {run.last}, against {REFERENCE}, output {'. It '.join(clauses)}."


def _sector_chart(run: RunView, name: str) -> Chart:
    changes = {
        what: {
            run.sector(sector): change
            for sector, change in _ranked_changes(run, name, what).items()
        }
        for what in ("Output", "Employment")
    }
    colours = dict(zip(changes, SERIES, strict=False))
    caption = f"{name} against {REFERENCE} in {run.last}"
    chart = bar_chart(caption, changes, colours, "Sector", f"% of {REFERENCE}")
    # Most bars are too short to read beside the largest, so the figure stands by the name.
    output = changes["Output"]
    chart.figure["layout"]["yaxis"] |= {
        "tickmode": "array",
        "tickvals": list(map(literal, output)),
        "ticktext": [f"{literal(sector)}, {signed(v, 1)}%" for sector, v in output.items()],
        "title": {"text": "Sector, and change in output", "standoff": 8},
    }
    return chart


def _sector_table(run: RunView, name: str) -> Table:
    changes = [run.parts(name, f"{what} Change") for what in _BY_SECTOR]
    rows = [
        [run.sector(sector)]
        + [number(c[sector][y], 1) if sector in c else "" for c in changes for y in run.milestones]
        for sector in changes[0]
    ]
    header = ["Sector", *(f"{what}, {year}" for what in _BY_SECTOR for year in run.milestones)]
    return Table(f"{name} against {REFERENCE} by sector, %", header, rows)
