"""The run beside a publication's figures, where the data folder has a table of them."""

import math
from collections.abc import Iterator, Mapping

from ...data.reader import Reader
from ..config import Config
from ..iamc import BOTTOM_UP, LINKED, TOP_DOWN
from ..layout import REFERENCE
from ..published import Figure, read_published
from .blocks import Block, Paragraph, Section, Table
from .view import MODEL_NAMES, RunView, Series
from .wording import listed, number

_MODELS = {"linked": LINKED, "bottom_up": BOTTOM_UP, "top_down": TOP_DOWN}
_HEADER = ("Figure", "Case", "Place", "Unit", "Published", "This run", "Difference")


def section(run: RunView) -> Section | None:
    config = Config.model_validate(run.results.manifest["configuration"])
    reader = Reader(config.sources.folders("report"))
    figures = read_published(reader)
    reader.finish()
    if not figures:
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


def _row(run: RunView, figure: Figure) -> list[str]:
    ours = math.nan if _lacking(run, figure) else figure.scale * _measured(run, figure)
    size = abs(figure.value)
    decimals = 0 if size >= 300 else 1 if size >= 20 else 2
    # From the rounded figures, so that the row adds up as printed.
    published, ours = round(figure.value, decimals), round(ours, decimals)
    shown = [number(value, decimals) for value in (published, ours, ours - published)]
    if figure.measure == "peak_year":
        shown = [text.replace(",", "") for text in shown]
    return [figure.name, _case(figure), figure.place, figure.unit, *shown]


def _is_against_reference(figure: Figure) -> bool:
    return figure.measure in ("difference", "change")


def _case(figure: Figure) -> str:
    scenario = figure.scenario + (f" against {REFERENCE}" if _is_against_reference(figure) else "")
    model = "" if figure.model == "linked" else MODEL_NAMES[_MODELS[figure.model]]
    return ", ".join(str(part) for part in (scenario, figure.year, model) if part)


def _lacking(run: RunView, figure: Figure) -> str | None:
    """Why the run has no counterpart, if it has none."""
    if figure.scenario not in run.scenarios:
        return f"no scenario {figure.scenario}"
    if figure.year and figure.year not in run.periods:
        return f"no period {figure.year}"
    model = _MODELS[figure.model]
    for scenario in _scenarios(figure):
        for variable in (*figure.variables, *figure.per):
            if not run.has(scenario, variable, model):
                return f"no {variable} ({MODEL_NAMES[model]})"
    if math.isnan(_measured(run, figure)):
        return f"a blank or a division by zero in {figure.name}"
    return None


def _scenarios(figure: Figure) -> Iterator[str]:
    yield figure.scenario
    if _is_against_reference(figure):
        yield REFERENCE


def _measured(run: RunView, figure: Figure) -> float:
    """In the IAMC table's units, with shares and changes as fractions."""
    own = _series(run, figure, figure.scenario)
    if figure.measure == "peak_year":
        known = [year for year, value in own.items() if not math.isnan(value)]
        return max(known, key=own.__getitem__, default=math.nan)
    if figure.measure == "level":
        return own[figure.year]
    reference = _series(run, figure, REFERENCE)[figure.year]
    difference = own[figure.year] - reference
    return difference if figure.measure == "difference" else _ratio(difference, abs(reference))


def _series(run: RunView, figure: Figure, scenario: str) -> Series:
    model = _MODELS[figure.model]

    def total(terms: Mapping[str, int], year: int) -> float:
        return sum(sign * run.series(scenario, name, model)[year] for name, sign in terms.items())

    return {
        year: _ratio(total(figure.variables, year), total(figure.per, year) if figure.per else 1)
        for year in run.periods
    }


def _ratio(part: float, whole: float) -> float:
    return part / whole if whole else math.nan
