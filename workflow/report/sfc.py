"""The stock-flow consistent models: demand, jobs, debt and inequality."""

from collections.abc import Iterator, Mapping

from ..iamc.sfc import MODELS
from ..layout import REFERENCE
from . import sfc_tables
from .blocks import Block, Chart, Charts, Paragraph, Section
from .charts import line, line_chart
from .sfc_view import INDICATORS, SfcView, label, yearly
from .view import RunView, Series
from .wording import against, listed

_CGE = "linked CGE"
_STYLES = {
    _CGE: ("#222222", "solid", "circle"),
    **dict(
        zip(
            map(label, MODELS),
            (
                ("#DDAA33", "dot", "square-open"),
                ("#882255", "solid", "square"),
                ("#117733", "solid", "diamond"),
                ("#6699CC", "dash", "triangle-up-open"),
            ),
            strict=True,
        )
    ),
}
_LEVELS = {
    "gdp_growth": ("GDP growth", "%/yr"),
    "unemployment": ("Unemployment", "%"),
    "inflation": ("Inflation", "%/yr"),
    "public_debt": ("Public debt", "% of GDP"),
    "firm_leverage": ("Firm leverage", "% of assets"),
    "current_account": ("Current account", "% of GDP"),
    "gini": ("Gini coefficient", "points"),
    "non_fossil_share": ("Non-fossil energy", "% of consumption"),
}
_CHANGES = ("gdp", "unemployment", "cpi", "emissions")

_ABOUT = (
    "These are the three models of An (2025), in which every payment and every asset has a "
    "counterpart. sfc-energy takes the carbon price and the use of its revenue, energy intensity "
    f"and the labour force from the link, and {REFERENCE}'s growth steers its baseline. "
    "sfc-energy-recalibrated also takes the base year's energy prices, and steers productivity so "
    f"that {REFERENCE}'s unemployment stays constant. sfc-ecological and sfc-new-keynesian take "
    "population and the non-fossil share."
)
_CAUTION = (
    "sfc-energy is unstable in both calibrations: a small loss of demand goes on growing, and no "
    "policy answers it. Read its effects as what a carbon price sets off, not as a forecast: even "
    "their sign depends on where the revenue goes. No model here is charged the energy system's "
    "extra cost. In sfc-ecological and sfc-new-keynesian the non-fossil share moves energy and "
    "materials only, so their lack of a GDP effect is built in, and is no finding."
)


def section(run: RunView) -> Section | None:
    if "sfc" not in run.results.macro:
        return None
    view = SfcView(run.results.macro["sfc"])
    blocks: list[Block] = [Paragraph(_ABOUT), Paragraph(_CAUTION, "note")]
    for name in run.policies:
        blocks += [
            Paragraph(_gdp_effects(run, view, name)),
            Charts(list(_changes(run, view, name))),
            sfc_tables.effects(run, view, name),
        ]
    blocks += [
        Charts(list(_levels(run, view))),
        sfc_tables.ranges(run, view),
        *sfc_tables.experiments(view),
        *sfc_tables.matrices(run, view),
    ]
    return Section("sfc", "Stock-flow models", blocks)


def _cge_effect(run: RunView, view: SfcView, scenario: str) -> Series:
    own, reference = (
        yearly(run.results.scenarios[name].linked.economy, "gdp") for name in (scenario, REFERENCE)
    )
    return {year: 100 * (own[year] / reference[year] - 1) for year in own if year in view.years}


def _gdp_effects(run: RunView, view: SfcView, scenario: str) -> str:
    """Each model in the last year that it reports, with the CGE in the same year."""
    cge, by_year, silent = _cge_effect(run, view, scenario), dict[int, list[str]](), []
    for model in MODELS:
        if effect := view.change(scenario, model, "gdp"):
            year = max(effect)
            phrase = f"{against(effect[year], REFERENCE, 2)} in {label(model)}"
            by_year.setdefault(year, []).append(phrase)
        else:
            silent.append(label(model))
    sentences = []
    for year, phrases in sorted(by_year.items(), reverse=True):
        beside = [f"{against(cge[year], REFERENCE, 2)} in the {_CGE}"] if year in cge else []
        cut = ", after which a model's results are withheld" if year < view.years[-1] else ""
        sentences.append(f"In {year}{cut}, {scenario}'s GDP is {listed([*phrases, *beside])}.")
    if silent:
        sentences.append(f"No year of {scenario} is reported for {listed(silent)}.")
    return " ".join(sentences)


def _changes(run: RunView, view: SfcView, scenario: str) -> Iterator[Chart]:
    for name in _CHANGES:
        lines = {label(model): view.change(scenario, model, name) for model in MODELS}
        if name == "gdp":
            lines = {_CGE: _cge_effect(run, view, scenario)} | lines
        caption = f"{INDICATORS[name].label}: {scenario} against {REFERENCE}"
        yield _chart(run, caption, lines, INDICATORS[name].unit_of_change)


def _levels(run: RunView, view: SfcView) -> Iterator[Chart]:
    for name, (caption, unit) in _LEVELS.items():
        lines = {label(m): yearly(view.linked(REFERENCE, m), name, 100) for m in MODELS}
        yield _chart(run, f"{caption} in {REFERENCE}", lines, unit)


def _chart(run: RunView, caption: str, lines: Mapping[str, Series], unit: str) -> Chart:
    """A model has one style throughout."""
    traces = []
    for name, series in lines.items():
        colour, dash, symbol = _STYLES[name]
        style = {
            "name": name,
            "line": {"color": colour, "dash": dash, "width": 2},
            "marker": {"symbol": symbol, "size": 6},
        }
        traces += [line(run, REFERENCE, series) | style] if series else []
    return line_chart(caption, traces, unit)
