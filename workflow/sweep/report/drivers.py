"""Which inputs drive the GDP change and the health benefit."""

import math

import numpy as np

from ...layout import REFERENCE
from ...report.blocks import Block, Chart, Charts, Paragraph, Section, Table
from ...report.charts import bar_chart, rounded
from ...report.colours import NEUTRAL
from ...report.wording import listed, number, signed
from ..definition import GRID, as_text
from ..ensemble import BENEFIT, ENERGY_CO2, GDP_CHANGE, Ensemble, Shown
from ..sensitivity import Effect, Fit, TooFewError, main_effects, regression

_GOOD_FIT = 0.7
_MOST_NAMED = 3
_OF_A_GRID = (
    "A main effect is the change in the mean result between two values of an input: those with the "
    "lowest and the highest mean. The variance that no input accounts for alone is their "
    "interaction. If members failed, the means are fitted to the rest, and have no shares."
)
_OF_A_SAMPLE = (
    "A straight-line fit to the members gives the effect of taking each input from one end of its "
    "range to the other, or from its first choice to another. The standardised coefficient is the "
    "effect of one standard deviation of the input, in standard deviations of the result. The "
    "interval reflects only what the fit misses: curvature, interactions and the link's tolerance."
)


def section(ensemble: Ensemble) -> Section | None:
    if not ensemble.converged:
        return None
    wanted = [(name, shown) for name in ensemble.policies for shown in (GDP_CHANGE, BENEFIT)]
    try:
        blocks = [b for one in wanted or [(REFERENCE, ENERGY_CO2)] for b in _blocks(ensemble, *one)]
    except TooFewError as error:
        blocks = [Paragraph(_too_few(len(ensemble.converged), error.needed))]
    else:
        method = _OF_A_GRID if ensemble.plan.sweep.design == GRID else _OF_A_SAMPLE
        ranges = "An input's effect rests on the range that it was given."
        blocks.append(Paragraph(f"{method} {ranges}", "note"))
    return Section("drivers", "What drives the results", blocks)


def _too_few(count: int, needed: int) -> str:
    if count >= needed:
        return (
            "The members that converged cannot tell the inputs apart: a value is missing among "
            "them, or two inputs move together. No ranking is given."
        )
    return (
        f"Too few members converged to say which inputs matter: {count}, where these inputs need "
        f"at least {needed}. No ranking is given."
    )


def _blocks(ensemble: Ensemble, name: str, shown: Shown) -> list[Block]:
    sweep, result = ensemble.plan.sweep, ensemble.paths(name, shown)[:, -1]
    what = f"{shown.label} in {ensemble.periods[-1]}, {name}"
    if len(result) > 1 and np.ptp(result) <= 1e-6 * max(np.abs(result).max(), 1):
        return [Paragraph(f"{what}: it is the same in every member that converged.")]
    levels = {name: one.levels for name, one in sweep.inputs.items()}
    is_grid = sweep.design == GRID
    values = [member.values for member in ensemble.converged]
    fit = (main_effects if is_grid else regression)(levels, values, result)
    largest = max(abs(effect.change) for effect in fit.effects)
    decimals = max(0, 2 - math.floor(math.log10(max(largest, np.ptp(result)))))
    verdict = _of_grid(fit, shown, decimals) if is_grid else _of_sample(fit, len(result))
    return [
        Paragraph(f"{what}: {verdict}"),
        Charts([_chart(what, fit, shown)]),
        _table(what, fit, shown, decimals, is_grid),
    ]


def _of_grid(fit: Fit, shown: Shown, decimals: int) -> str:
    first = fit.effects[0]
    together = f"The main effects account for {number(100 * fit.r_squared)}% of the variance."
    if round(first.change, decimals) == 0:
        return f"no input moves its mean. {together}"
    return (
        f"the largest main effect is that of {first.input}, {_step(first)}: "
        f"{signed(first.change, decimals)} {_unit(shown)}. {together}"
    )


def _of_sample(fit: Fit, count: int) -> str:
    clear = [e.input for e in fit.effects if abs(e.change) > e.margin and abs(e.strength) > 0.005]
    named = list(dict.fromkeys(clear))[:_MOST_NAMED]
    text = (
        f"the {'inputs' if len(named) > 1 else 'input'} with the largest clear effect "
        f"{'are' if len(named) > 1 else 'is'} {listed(named)}."
        if named
        else "no input's effect is clear of its interval."
    )
    text += (
        f" The fit to {count} members has an R\N{SUPERSCRIPT TWO} of {number(fit.r_squared, 2)} "
        f"(adjusted: {number(fit.adjusted, 2)})."
    )
    if fit.adjusted < _GOOD_FIT:
        text += " That is poor: the result is far from linear, and this ranking may mislead."
    return text


def _chart(what: str, fit: Fit, shown: Shown) -> Chart:
    names = [effect.input for effect in fit.effects]
    bars = {
        e.input if names.count(e.input) == 1 else f"{e.input}: {as_text(e.end)}": e.change
        for e in fit.effects
    }
    chart = bar_chart(what, {"Effect": bars}, {"Effect": NEUTRAL}, "Input", _unit(shown))
    chart.figure["layout"]["showlegend"] = False
    if any(margins := [rounded(effect.margin) for effect in fit.effects]):
        chart.figure["data"][0]["error_x"] = {"array": margins, "color": "#222222", "thickness": 1}
    return Chart(chart.caption, chart.figure, 110 + 30 * len(bars), is_wide=True)


def _table(what: str, fit: Fit, shown: Shown, decimals: int, is_grid: bool) -> Table:
    def measures(effect: Effect) -> list[str]:
        if is_grid:
            return [number(100 * effect.strength)]
        low, high = (signed(effect.change + side * effect.margin, decimals) for side in (-1, 1))
        return [f"{low} to {high}", signed(effect.strength, 2)]

    own = ["Share of variance (%)"] if is_grid else ["95% interval", "Standardised coefficient"]
    rows = [[e.input, _step(e), signed(e.change, decimals), *measures(e)] for e in fit.effects]
    return Table(what, ["Input", "Step", f"Effect ({_unit(shown)})", *own], rows, text_columns=2)


def _step(effect: Effect) -> str:
    return f"from {as_text(effect.start)} to {as_text(effect.end)}"


def _unit(shown: Shown) -> str:
    return "percentage points" if shown.unit.startswith("%") else shown.unit
