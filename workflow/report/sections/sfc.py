"""The section on the stock-flow consistent models: demand, jobs, debt and inequality.

The models are yearly, so their figures come from their own results and not from the IAMC table.
"""

import math
from collections.abc import Iterator, Mapping

import xarray as xr

from ...outputs.iamc.macro import SFC_MODELS
from ...outputs.layout import REFERENCE
from ..charts import line, line_chart
from ..page import Block, Chart, Charts, Details, Paragraph, Section, Table
from ..view import RunView, Series
from ..wording import CO2, against, listed, number

_INDICATORS = {
    "gdp": ("GDP", "%"),
    "cpi": ("Consumer prices", "%"),
    "unemployment": ("Unemployment", "points"),
    "public_debt": ("Public debt over GDP", "points"),
    "firm_leverage": ("Firm leverage", "points"),
    "gini": ("Gini", "points"),
    "emissions": (f"{CO2} or emissions to air", "%"),
}
"""Each indicator's label and unit of change: percentage points for a rate, percent for a level."""


def _label(model: str) -> str:
    return f"sfc-{model}"


def _yearly(result: xr.Dataset, name: str, factor: float = 1.0) -> Series:
    """Return a variable by year, without withheld years. It is empty if the model lacks it."""
    if name == "emissions":
        name = "co2" if "co2" in result else "air_emissions"
    if name not in result:
        return {}
    pairs = zip(*(result.variables[key].values.tolist() for key in ("year", name)), strict=True)
    return {year: factor * value for year, value in pairs if math.isfinite(value)}


def _change(result: xr.Dataset, baseline: xr.Dataset, name: str) -> Series:
    """Return an indicator's change against a baseline, in the years that both runs report."""
    own, base = _yearly(result, name), _yearly(baseline, name)
    is_rate = _INDICATORS[name][1] == "points"
    return {
        year: round(100 * (own[year] - base[year]) / (1 if is_rate else base[year]), 8) + 0.0
        for year in own
        if year in base
    }


class SfcView:
    """The stock-flow models' runs, linked and as published."""

    def __init__(self, runs: Mapping[str, xr.Dataset]) -> None:
        self._runs = runs
        self.years: list[int] = self.linked(REFERENCE, SFC_MODELS[0])["year"].values.tolist()
        published = (run for path, run in runs.items() if path.startswith("published/"))
        self.published = sorted(published, key=lambda run: SFC_MODELS.index(run.attrs["model"]))
        self.largest_leak = max(max(_yearly(r, "leak").values(), default=0) for r in runs.values())

    def linked(self, scenario: str, model: str) -> xr.Dataset:
        return self._runs[f"linked/{scenario}/{model}"]

    def change(self, scenario: str, model: str, name: str) -> Series:
        return _change(self.linked(scenario, model), self.linked(REFERENCE, model), name)

    def baseline_of(self, run: xr.Dataset) -> xr.Dataset | None:
        return self._runs.get(f"published/{run.attrs['model']}/{run.attrs['baseline']}")


# Text and charts

_CGE = "linked CGE"
_STYLES = {
    _CGE: ("#222222", "solid", "circle"),
    "sfc-energy": ("#DDAA33", "dot", "square-open"),
    "sfc-energy-recalibrated": ("#882255", "solid", "square"),
    "sfc-ecological": ("#117733", "solid", "diamond"),
    "sfc-new-keynesian": ("#6699CC", "dash", "triangle-up-open"),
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
        charts = Charts(list(_change_charts(run, view, name)))
        blocks += [Paragraph(_gdp_effects(run, view, name)), charts, _effects(run, view, name)]
    blocks += [Charts(list(_level_charts(run, view))), _ranges(run, view)]
    blocks += [*_experiments(view), *_matrices(run, view)]
    return Section("sfc", "Stock-flow models", blocks)


def _cge_effect(run: RunView, view: SfcView, scenario: str) -> Series:
    own, reference = (
        _yearly(run.results.scenarios[name].linked.economy, "gdp") for name in (scenario, REFERENCE)
    )
    return {year: 100 * (own[year] / reference[year] - 1) for year in own if year in view.years}


def _gdp_effects(run: RunView, view: SfcView, scenario: str) -> str:
    """Describe each model's GDP effect in its last reported year, beside the CGE's that year."""
    cge, by_year, silent = _cge_effect(run, view, scenario), dict[int, list[str]](), []
    for model in SFC_MODELS:
        if effect := view.change(scenario, model, "gdp"):
            year = max(effect)
            phrase = f"{against(effect[year], REFERENCE, 2)} in {_label(model)}"
            by_year.setdefault(year, []).append(phrase)
        else:
            silent.append(_label(model))
    sentences = []
    for year, phrases in sorted(by_year.items(), reverse=True):
        beside = [f"{against(cge[year], REFERENCE, 2)} in the {_CGE}"] if year in cge else []
        cut = ", after which a model's results are withheld" if year < view.years[-1] else ""
        sentences.append(f"In {year}{cut}, {scenario}'s GDP is {listed([*phrases, *beside])}.")
    if silent:
        sentences.append(f"No year of {scenario} is reported for {listed(silent)}.")
    return " ".join(sentences)


def _change_charts(run: RunView, view: SfcView, scenario: str) -> Iterator[Chart]:
    for name in _CHANGES:
        paths = {_label(model): view.change(scenario, model, name) for model in SFC_MODELS}
        if name == "gdp":
            paths = {_CGE: _cge_effect(run, view, scenario)} | paths
        label, unit = _INDICATORS[name]
        yield _chart(run, f"{label}: {scenario} against {REFERENCE}", paths, unit)


def _level_charts(run: RunView, view: SfcView) -> Iterator[Chart]:
    for name, (caption, unit) in _LEVELS.items():
        paths = {_label(m): _yearly(view.linked(REFERENCE, m), name, 100) for m in SFC_MODELS}
        yield _chart(run, f"{caption} in {REFERENCE}", paths, unit)


def _chart(run: RunView, caption: str, paths: Mapping[str, Series], unit: str) -> Chart:
    """Return a chart of the models' lines, each in the one style that the model has throughout."""
    traces = []
    for name, series in paths.items():
        colour, dash, symbol = _STYLES[name]
        style = {
            "name": name,
            "line": {"color": colour, "dash": dash, "width": 2},
            "marker": {"symbol": symbol, "size": 6},
        }
        traces += [line(run, REFERENCE, series) | style] if series else []
    return line_chart(caption, traces, unit)


# Tables

_HEADINGS = [f"{label}, {unit}" for label, unit in _INDICATORS.values()]
_MATRICES = {
    "balance_sheet": "Balance sheet, in billion yuan; assets are positive",
    "transactions": "Transactions, in billion yuan; receipts are positive",
}


def _effects(run: RunView, view: SfcView, scenario: str) -> Table:
    """Tabulate each model's effects in its last reported year, and in the period before that."""
    rows = []
    for model in SFC_MODELS:
        years = list(view.change(scenario, model, "gdp"))
        for year in [year for year in years[1:-1] if year in run.periods][-1:] + years[-1:]:
            changes = (view.change(scenario, model, name).get(year) for name in _INDICATORS)
            rows.append([_label(model), str(year), *map(_cell, changes)])
    return Table(f"{scenario} against {REFERENCE}", ["Model", "Year", *_HEADINGS], rows)


def _ranges(run: RunView, view: SfcView) -> Table:
    """Tabulate how far each run is reported. Scenarios with the same entry share a row."""
    scenarios: dict[tuple[str, ...], list[str]] = {}
    for model in SFC_MODELS:
        for name in run.scenarios:
            key = (_label(model), *_range(view.linked(name, model)))
            scenarios.setdefault(key, []).append(name)
    rows = [[model, listed(names), *rest] for (model, *rest), names in scenarios.items()]
    header = ["Model", "Scenario", "Reported", "Why no further", "Warnings"]
    return Table("The range of each run", header, rows, text_columns=len(header))


def _range(result: xr.Dataset) -> tuple[str, str, str]:
    last, reason = int(result.attrs["last_year"]), result.attrs["withheld"]
    return (
        f"To {last}" if last >= result["year"][0] else "No year",
        f"{last + 1}: {reason}" if reason else "",
        " ".join(result.attrs["warnings"].splitlines()),
    )


def _experiments(view: SfcView) -> Iterator[Block]:
    """Yield the effects and the ranges of the thesis's own experiments."""
    effects, reach = [], []
    for result in view.published:
        names = [_label(result.attrs["model"]), result.attrs["description"]]
        reach.append([*names, *_range(result)])
        if (baseline := view.baseline_of(result)) is not None:
            changes = (_change(result, baseline, name).values() for name in _INDICATORS)
            effects.append([*names, *(_cell(max(c, key=abs, default=None)) for c in changes)])
    caption = "The largest change against the experiment's baseline, in any year reported"
    table = Table(caption, ["Model", "Experiment", *_HEADINGS], effects, text_columns=2)
    yield Details("The thesis's experiments, which take nothing from the link", table)
    header = ["Model", "Experiment", "Reported", "Why no further", "Warnings"]
    table = Table("The range of each experiment", header, reach, text_columns=len(header))
    yield Details("How far the thesis's experiments are reported", table)


def _matrices(run: RunView, view: SfcView) -> Iterator[Block]:
    """Yield the reference's matrices, and each policy's where they differ from the reference's."""
    year = run.results.manifest["configuration"]["sfc"]["matrix_year"] or _shared_year(run, view)
    shown, withheld = [], []
    for model in SFC_MODELS:
        for scenario in run.scenarios:
            own, title = view.linked(scenario, model), f"{_label(model)} under {scenario}"
            if year > own.attrs["last_year"]:
                withheld.append(title)
            elif scenario == REFERENCE or _differ(own, view.linked(REFERENCE, model), year):
                shown += [
                    Details(f"{title}: {caption.partition(',')[0].lower()}", table)
                    for name, caption in _MATRICES.items()
                    for table in [_matrix(own[name].sel(year=year), caption)]
                ]
    yield Paragraph(
        f"The largest leak from any row, column or balance, in any year reported, is "
        f"{view.largest_leak:.0e} of GDP or of physical inflows. The matrices below are those of "
        f"{year}, at that year's prices. A scenario's are shown where they differ from "
        f"{REFERENCE}'s." + (f" That year is withheld for {listed(withheld)}." if withheld else "")
    )
    yield from shown


def _shared_year(run: RunView, view: SfcView) -> int:
    """Return the last year that every run reports, leaving aside the runs that report none."""
    lasts = (
        view.linked(s, model).attrs["last_year"] for s in run.scenarios for model in SFC_MODELS
    )
    return int(min((last for last in lasts if last >= view.years[0]), default=view.years[0]))


def _differ(own: xr.Dataset, reference: xr.Dataset, year: int) -> bool:
    ours, theirs = (run["transactions"].sel(year=year).values for run in (own, reference))
    return not (abs(ours - theirs) < 0.5).all()


def _matrix(cells: xr.DataArray, caption: str) -> Table:
    names, sectors = (cells[dimension].values.tolist() for dimension in cells.dims)
    rows = [
        [str(name), *(number(cell) if cell else "" for cell in row), number(math.fsum(row))]
        for name, row in zip(names, cells.values.tolist(), strict=True)
    ]
    totals = ["Total", *map(number, cells.values.sum(axis=0)), number(float(cells.sum()))]
    header = ["", *sectors, "Total"]
    return Table(caption, header, [*rows, totals], totals=("Total",))


def _cell(value: float | None) -> str:
    return "" if value is None else number(value, 2)
