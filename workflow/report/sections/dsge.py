"""The sections on the shipped DSGE models and on users' own model files."""

import math
from collections.abc import Iterator, Mapping

import xarray as xr

from ....linking.scenario import as_path
from ...outputs.iamc.macro import by_model, dsge_model_name
from ...outputs.layout import OWN, REFERENCE
from ..charts import line, line_chart
from ..page import Block, Chart, Charts, Details, Paragraph, Section, Table
from ..view import RunView
from ..wording import CO2, MINUS, MONEY, against, listed, number

_TITLES = {
    "dual": "Dual control",
    "bank": "Banks",
    "growth": "Growth",
    "heutel": "Heutel's planner",
    "dice": "Baby DICE",
}
_GDP, _PRICE, _YUAN = "GDP|Relative Change", "Price|Carbon", f"yuan/t {CO2}"
_CHANGE = f"% against {REFERENCE}"
_CHARTS = {
    "dual": [
        ("intensity cap", "Carbon Intensity Cap", f"% of {REFERENCE}"),
        ("output", _GDP, _CHANGE),
    ],
    "bank": [("carbon tax", _PRICE, _YUAN), ("output", _GDP, _CHANGE)],
    "heutel": [("fitted and linked carbon prices", _PRICE, _YUAN)],
    "dice": [("damage avoided in the whole world", "World|Avoided Damage", MONEY)],
}
_CASES = {"dual": ("Earlier", "Later"), "bank": ("Macroprudential", "Fixed Damage")}
_INTRODUCTION = (
    "These small forward-looking models take each linked policy as given, and pass nothing back. "
    "Most of their parameters are the authors', so read them for timing and direction. Their costs "
    "are alternatives to the linked GDP change, and must not be added to it."
)


def section(run: RunView) -> Section | None:
    """Return each DSGE model's results on the linked policies, then its published experiments."""
    if not (runs := run.results.macro.get("dsge")):
        return None
    blocks: list[Block] = []
    for model in _SENTENCES:
        results = {n: runs[key] for n in run.policies if (key := f"linked/{n}/{model}") in runs}
        blocks += [_paragraph(run, model, name, results[name]) for name in results]
        if charts := list(_charts(run, model)):
            blocks.append(Charts(charts))
    state = "has results" if run.missing else "was run"
    opening = (
        _INTRODUCTION if blocks else f"No policy {state}, so these models ran only as published."
    )
    return Section("dsge", "DSGE models", [Paragraph(opening), *blocks, *_published(runs)])


def _paragraph(run: RunView, model: str, name: str, result: xr.Dataset) -> Block:
    if "failure" in result.attrs:
        return Paragraph(f"{_TITLES[model]}, {name}: no result. {result.attrs['failure']}")
    text = " ".join(filter(None, (*_SENTENCES[model](run, name, result), result.attrs["note"])))
    return Paragraph(f"{_TITLES[model]}, {name}. {text}")


def _last_shown(run: RunView, values: xr.DataArray) -> int:
    """Return the last period that is not withheld. The first period never is."""
    return int(values.sel(year=run.periods).dropna("year")["year"][-1])


def _dual(run: RunView, name: str, result: xr.Dataset) -> Iterator[str]:
    year = _last_shown(run, result["output_change"])
    at = result.sel(year=year, case="scenario")
    yield (
        f"In {year} intensity is capped at {number(float(at['intensity_cap']))}% of {REFERENCE}'s, "
        f"and output is {against(float(at['output_change']), REFERENCE)}; the linked economy's is "
        f"{against(run.series(name, _GDP)[year], REFERENCE, 2)}."
    )
    if math.isfinite(implied := float(result["tau_of_linked_cost"])):
        yield (
            f"The loss is set by tau, which is {float(result['tau']):g} here, while the energy "
            f"model's extra cost would make it {number(implied, 4)}."
        )
    if result["welfare_change"].notnull().all() and result["emissions_change"].any():
        own, earlier, later = (number(float(x), 2) for x in result["welfare_change"])
        emitted = [number(float(x)) for x in result["cumulative_co2"]]
        yield (
            f"Welfare changes by {own}% of consumption. Reaching the same end point earlier makes "
            f"that {earlier}%, and later {later}%. {CO2} from {result.attrs['start_year'] + 1} to "
            f"{run.last} sums to {listed(emitted)} Gt, in that order."
        )


def _bank(run: RunView, name: str, result: xr.Dataset) -> Iterator[str]:
    year = _last_shown(run, result["output_change"])
    tax, both, fixed = (result.sel(year=year, case=case) for case in result["case"].values)
    yield (
        f"The tax that gives the cut is {number(float(tax['carbon_tax']))} yuan a tonne in {year}, "
        f"or {number(float(both['carbon_tax']))} with macroprudential policy. Output is then "
        f"{against(float(tax['output_change']), REFERENCE, 2)}, or "
        f"{against(float(both['output_change']), REFERENCE, 2)}. That counts the climate damage "
        f"avoided: without it, the tax leaves output "
        f"{against(float(fixed['output_change']), REFERENCE, 2)}."
    )
    lowest = [float(case["quarterly_net_worth_change"].min()) for case in (tax, both)]
    yield (
        f"At its lowest, banks' net worth is {against(lowest[0], REFERENCE)} under the tax, and "
        f"{against(lowest[1], REFERENCE)} with both policies."
    )


def _heutel(run: RunView, name: str, result: xr.Dataset) -> Iterator[str]:
    figures = {key: float(value) for key, value in result.items() if not value.dims}
    fit = figures["r_squared"]
    quality = f", with an R\N{SUPERSCRIPT TWO} of {number(fit, 2)}" if math.isfinite(fit) else ""
    yield (
        f"The cost fitted to {int(result['is_fitted'].sum())} of the periods has a curvature of "
        f"{number(figures['theta2'], 2)}, and reaches {number(figures['backstop_price'])} yuan a "
        f"tonne at full abatement{quality}."
    )
    if "planner_abatement" in figures:
        is_outside = figures["planner_abatement"] < result["cut"][result["is_fitted"]].min()
        yield (
            f"Counting domestic damage only, the planner would price carbon at "
            f"{number(figures['planner_carbon_price'])} yuan in {result.attrs['start_year']} and "
            f"abate {number(figures['planner_abatement'], 1)}%"
            f"{', which is below every cut in the fit' if is_outside else ''}. That price has a "
            f"correlation of {number(figures['price_output_correlation'], 2)} with output."
        )


def _dice(run: RunView, name: str, result: xr.Dataset) -> Iterator[str]:
    final = result.reindex(year=[run.last]).squeeze("year")
    stock, damage = float(final["avoided_carbon_stock"]), float(final["avoided_damage"])
    avoided = float(result["cumulative_avoided_co2"])
    yield (
        f"By {run.last} it emits {number(abs(avoided))} Gt {CO2} {_less(avoided)} than "
        f"{REFERENCE}, and the air holds {number(abs(stock), 1)} Gt {_less(stock)} carbon. The "
        f"whole world's damage is then {number(abs(damage))} billion yuan a year {_less(damage)}. "
        "Over all years, the damage avoided is worth "
        f"{number(float(result['avoided_damage_present_value']) / 1e3, 1)} trillion yuan in "
        f"{result.attrs['start_year']}."
    )


def _less(avoided: float) -> str:
    return "more" if avoided < 0 else "less"


_SENTENCES = {"dual": _dual, "bank": _bank, "heutel": _heutel, "dice": _dice}


def _charts(run: RunView, model: str) -> Iterator[Chart]:
    source = dsge_model_name(model)
    cases = list(zip(("", *_CASES.get(model, ())), ("solid", "dash", "dot"), strict=False))
    for caption, variable, unit in _CHARTS[model]:
        traces = []
        for name in (name for name in run.policies if run.has(name, variable, source)):
            for case, dash in cases:
                series = run.series(name, f"{case}|{variable}".lstrip("|"), source)
                traces.append(line(run, name, series, case.lower(), dash))
            if model == "heutel":
                traces.append(line(run, name, run.series(name, variable), "linked", "dot"))
        if traces:
            yield line_chart(f"{_TITLES[model]}: {caption}", traces, unit)


def _published(runs: Mapping[str, xr.Dataset]) -> Iterator[Block]:
    rows = []
    for model, title in _TITLES.items():
        result = runs[f"published/{model}"]
        if "failure" in result.attrs:
            yield Paragraph(f"{title}, as published: no result. {result.attrs['failure']}", "note")
        else:
            rows += [
                (title, what, number(float(x), n))
                for what, x, n in _published_figures(model, result)
            ]
        if note := result.attrs.get("note"):
            yield Paragraph(f"{title}, as published. {note}", "note")
    if rows:
        table = Table("With this run's tables", ("Model", "Result", "Value"), rows, text_columns=2)
        yield Details("The published experiments", table)


def _published_figures(model: str, result: xr.Dataset) -> Iterator[tuple[str, xr.DataArray, int]]:
    """Yield the label, value and decimals of each figure of a model's published experiments."""
    if model == "dual":
        for x in result["welfare_change"].sel(start="steady")[1:]:
            yield f"Welfare under {x['case'].item()}, % of consumption", x, 3
    elif model == "bank":
        for x in result["optimal_tax"].stack(both=("economy", "criterion")):
            case = f"{x['economy'].item()}, {x['criterion'].item()}".replace("_", " ")
            yield f"Optimal tax: {case}", x, 4
        worth = result["path"].sel(variable="N")
        for x in (100 * (worth.sel(period=1) / worth.sel(period=0) - 1))[1:]:
            yield f"Net worth in the first quarter of {x['case'].item()}, % change", x, 1
    elif model == "growth":
        yield "Steady-state capital", result["steady"].sel(variable="K"), 2
    elif model == "heutel":
        yield "Abatement, %", 100 * result["steady"].sel(case="policy_on", variable="mu"), 1
        yield "Correlation of the carbon price with output", result["price_output_correlation"], 3
    else:
        for x in result["social_cost_of_carbon"].sel(period=1):
            when = f"{result.attrs['start_year'] + 1}, {x['case'].item().replace('_', ' ')}"
            yield f"Social cost of carbon in {when}, dollars/t {CO2}", x, 0


# Users' own model files

_MOST_CHARTS = 6
_OWN_INTRODUCTION = (
    "Each of these model files takes paths from every linked scenario, foresees them in full, and "
    "passes nothing back."
)

_Results = Mapping[str, xr.Dataset]
"""One model's results by scenario."""


def own_models(run: RunView) -> Section | None:
    """Return the results of the user's own model files on the linked scenarios."""
    if not (runs := run.results.macro.get(OWN)):
        return None
    blocks: list[Block] = [Paragraph(_OWN_INTRODUCTION)]
    for model, results in by_model(runs).items():
        blocks += _own_model(run, model, {n: results[n] for n in run.scenarios if n in results})
    return Section("own-models", "Your own models", blocks)


def _own_model(run: RunView, model: str, results: _Results) -> Iterator[Block]:
    solved = {name: result for name, result in results.items() if "failure" not in result.attrs}
    if solved:
        first = next(iter(solved.values()))
        endogenous = [str(s) for s, x in first.items() if x.attrs["role"] == "endogenous"]
        yield Paragraph(_own_description(model, first, len(endogenous)))
        yield Charts(
            [_own_chart(run, model, symbol, solved) for symbol in endogenous[:_MOST_CHARTS]]
        )
        yield Details(f"Every variable of {model}", _own_table(run, solved))
    for name, result in results.items():
        if name not in solved:
            yield Paragraph(f"{model}, {name}: no result. {result.attrs['failure']}")
        elif note := result.attrs.get("note"):
            yield Paragraph(f"{model}, {name}. {note}")


def _own_description(model: str, result: xr.Dataset, endogenous: int) -> str:
    fed = [f"{s} = {x.attrs['fed_with']}" for s, x in result.items() if "fed_with" in x.attrs]
    sentences = [
        f"{model} is the file {result.attrs['file']}, solved from {int(result['year'][0]) + 1} on.",
        f"It takes {listed(fed)}.",
        f'In iamc.csv it is "{dsge_model_name(model)}".',
    ]
    if (periods := result.attrs["periods_a_year"]) > 1:
        sentences.append(f"A year's figure is the mean of its {periods} periods.")
    if endogenous > _MOST_CHARTS:
        sentences.append(f"The charts show the first {_MOST_CHARTS} of {endogenous} variables.")
    return " ".join(sentences)


def _own_chart(run: RunView, model: str, symbol: str, results: _Results) -> Chart:
    traces = [
        line(run, name, as_path(result[symbol])) | {"mode": "lines"}
        for name, result in results.items()
    ]
    attributes = next(iter(results.values()))[symbol].attrs
    caption = f"{model}: {attributes['long_name']}"
    return line_chart(caption, traces, attributes["unit"], yaxis={"rangemode": "normal"})


def _own_table(run: RunView, results: _Results) -> Table:
    rows = [
        (
            str(symbol),
            values.attrs["long_name"],
            values.attrs["unit"],
            *(
                _five_digits(float(result[symbol].sel(year=run.last)))
                for result in results.values()
            ),
        )
        for symbol, values in next(iter(results.values())).items()
    ]
    return Table(f"In {run.last}", ("Symbol", "Name", "Unit", *results), rows, text_columns=3)


def _five_digits(value: float) -> str:
    """Write a figure to five significant digits, since a user's units may be of any size."""
    return f"{value + 0.0:,.5g}".replace("-", MINUS) if math.isfinite(value) else "n/a"
