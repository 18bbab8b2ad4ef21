"""The sections that set a run beside a publication's figures and other models' pathways."""

import math
from collections.abc import Iterator, Mapping
from itertools import cycle

from ....data.money import DATED_CURRENCY
from ...outputs.iamc import ENERGY_CO2
from ...outputs.layout import REFERENCE
from ..charts import line_chart, lines, other_model_line
from ..compared import COMPARED_UNITS, OtherPathway
from ..context import PublishedFigure
from ..page import Block, Chart, Charts, Details, Paragraph, Section, Table
from ..view import MODEL_KEYS, MODEL_NAMES, RunView, Series
from ..wording import CO2, listed, number

_HEADER = ("Figure", "Case", "Place", "Unit", "Published", "This run", "Difference")


def published(run: RunView) -> Section | None:
    """Return the run beside the figures of `published.csv`, or None if the table has none."""
    if not (figures := run.results.context.published):
        return None
    sources = listed(list(dict.fromkeys(figure.source for figure in figures)))
    lacking = [reason for figure in figures if (reason := _lacking(run, figure))]
    blocks: list[Block] = [
        Paragraph(
            f"Figures from {sources}. This run has a counterpart to {len(figures) - len(lacking)} "
            f"of the {len(figures)}. A difference is this run's figure less the published one, "
            "in the row's unit: for a percentage, in points."
        )
    ]
    for topic in dict.fromkeys(figure.topic for figure in figures):
        rows = [_row(run, figure) for figure in figures if figure.topic == topic]
        blocks.append(Table(topic, _HEADER, rows, text_columns=4))
    if lacking:
        reasons = "; ".join(dict.fromkeys(lacking))
        blocks.append(Paragraph(f"Where a figure is n/a, this run has {reasons}.", "note"))
    return Section("published", "Beside the published figures", blocks)


def _row(run: RunView, figure: PublishedFigure) -> list[str]:
    ours = math.nan if _lacking(run, figure) else figure.scale * _measured(run, figure)
    size = abs(figure.value)
    decimals = 0 if size >= 300 else 1 if size >= 20 else 2
    # From the rounded figures, so that the row adds up as printed.
    theirs, ours = round(figure.value, decimals), round(ours, decimals)
    shown = [number(value, decimals) for value in (theirs, ours, ours - theirs)]
    if figure.measure == "peak_year":
        shown = [text.replace(",", "") for text in shown]
    return [figure.name, _case(figure), figure.place, figure.unit, *shown]


def _is_against_reference(figure: PublishedFigure) -> bool:
    return figure.measure in ("difference", "change")


def _case(figure: PublishedFigure) -> str:
    scenario = figure.scenario + (f" against {REFERENCE}" if _is_against_reference(figure) else "")
    model = "" if figure.model == "linked" else MODEL_NAMES[MODEL_KEYS[figure.model]]
    return ", ".join(str(part) for part in (scenario, figure.year, model) if part)


def _lacking(run: RunView, figure: PublishedFigure) -> str | None:
    """Return why the run has no counterpart to a figure, or None if it has one."""
    if figure.scenario not in run.scenarios:
        return f"no scenario {figure.scenario}"
    if figure.year and figure.year not in run.periods:
        return f"no period {figure.year}"
    model = MODEL_KEYS[figure.model]
    for scenario in _scenarios(figure):
        for variable in (*figure.variables, *figure.per):
            if not run.has(scenario, variable, model):
                return f"no {variable} ({MODEL_NAMES[model]})"
    if math.isnan(_measured(run, figure)):
        return f"a blank or a division by zero in {figure.name}"
    return None


def _scenarios(figure: PublishedFigure) -> Iterator[str]:
    yield figure.scenario
    if _is_against_reference(figure):
        yield REFERENCE


def _measured(run: RunView, figure: PublishedFigure) -> float:
    """Return the run's counterpart in the IAMC table's unit. A share or change is a fraction."""
    own = _series(run, figure, figure.scenario)
    if figure.measure == "peak_year":
        known = [year for year, value in own.items() if not math.isnan(value)]
        return max(known, key=own.__getitem__, default=math.nan)
    if figure.measure == "level":
        return own[figure.year]
    reference = _series(run, figure, REFERENCE)[figure.year]
    difference = own[figure.year] - reference
    return difference if figure.measure == "difference" else _ratio(difference, abs(reference))


def _series(run: RunView, figure: PublishedFigure, scenario: str) -> Series:
    model = MODEL_KEYS[figure.model]

    def total(terms: Mapping[str, int], year: int) -> float:
        return sum(sign * run.series(scenario, name, model)[year] for name, sign in terms.items())

    return {
        year: _ratio(total(figure.variables, year), total(figure.per, year) if figure.per else 1)
        for year in run.periods
    }


def _ratio(part: float, whole: float) -> float:
    return part / whole if whole else math.nan


# Other models' pathways

_TOTAL_CO2, _ALL_GASES = "Emissions|CO2", "Emissions|Kyoto Gases"
_WITH_PROCESSES = "Emissions|CO2|Energy and Industrial Processes"
_CAPTIONS = {
    ENERGY_CO2: f"{CO2} from energy",
    _WITH_PROCESSES: f"{CO2} from energy and processes",
    _TOTAL_CO2: f"Others' total {CO2}, which may count land use; ours does not",
    _ALL_GASES: f"Others' greenhouse gases, all counted; ours is {CO2} alone",
}
_OURS = {_WITH_PROCESSES: _TOTAL_CO2, _ALL_GASES: _TOTAL_CO2}
_DASHES = ("dash", "dot", "dashdot", "longdash")
_SYMBOLS = ("x-thin", "circle-open", "square-open", "triangle-up-open", "diamond-open")
_MOST_IN_LEGEND = 8


def other_models(run: RunView) -> Section | None:
    """Return the run beside the shipped pathways of other models and the user's IAMC files."""
    context = run.results.context
    if not context.pathways:
        return None
    by_variable = {v: [p for p in context.pathways if p.variable == v] for v in COMPARED_UNITS}
    charts = [_chart(run, variable, found) for variable, found in by_variable.items() if found]
    models = list(dict.fromkeys(pathway.model for pathway in context.pathways))
    named = listed(models) if len(models) <= _MOST_IN_LEGEND else f"{len(models)} other models"
    blocks: list[Block] = [
        Paragraph(
            f"The grey lines are those of {named}. They differ from this run in policy, in base "
            "year and often in scope, so they show where it lies and do not test it."
        ),
        Charts(charts),
    ]
    rows = dict.fromkeys((p.model, p.scenario, p.scope, p.source) for p in context.pathways)
    table = Table("Scopes and sources", ["Model", "Scenario", "Scope", "Source"], list(rows), 4)
    blocks.append(table if len(rows) <= _MOST_IN_LEGEND else Details(table.caption, table))
    blocks += [Paragraph(note, "note") for note in context.left_out]
    return Section("other-models", "Other models", blocks)


def _chart(run: RunView, variable: str, pathways: list[OtherPathway]) -> Chart:
    traces = [
        other_model_line(
            f"{p.model}, {p.scenario} ({p.scope})",
            {year: value for year, value in p.values.items() if year <= run.last},
            dash,
            symbol,
        )
        | {"showlegend": len(pathways) <= _MOST_IN_LEGEND}
        for p, dash, symbol in zip(pathways, cycle(_DASHES), cycle(_SYMBOLS))
    ]
    ours = _OURS.get(variable, variable)
    own = lines(run, ours, [name for name in run.scenarios if run.has(name, ours)])
    unit = COMPARED_UNITS[variable].replace("CO2", CO2).replace(DATED_CURRENCY, "yuan")
    return line_chart(_CAPTIONS.get(variable, variable.replace("|", ": ")), own + traces, unit)
