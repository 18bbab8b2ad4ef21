"""How far the results spread: in words, in a table, and as fans."""

import numpy as np

from ...layout import REFERENCE
from ...report.blocks import Block, Chart, Charts, Paragraph, Section, Table
from ...report.charts import Trace, line_chart, literal, rounded
from ...report.colours import scenario_colour, translucent
from ...report.wording import gap, number, people
from ..definition import GRID
from ..ensemble import BENEFIT, ENERGY_CO2, GDP_CHANGE, Ensemble, Shown

_FEWEST_FOR_DECILES = 10
_QUANTILES = {
    "Lowest": 0,
    "10th percentile": 10,
    "Median": 50,
    "90th percentile": 90,
    "Highest": 100,
}


def section(ensemble: Ensemble) -> Section:
    blocks: list[Block] = [Paragraph(_design(ensemble), "lead")]
    if ensemble.converged:
        blocks += [_answer(ensemble, name) for name in ensemble.policies]
        for name in ensemble.policies or [REFERENCE]:
            fans = [_fan(ensemble, name, shown) for shown in ensemble.headline(name)]
            blocks += [_table(ensemble, name), *_idle_cap(ensemble, name), Charts(fans)]
        blocks.append(Paragraph(_note(ensemble), "note"))
    return Section("spread", "Spread", blocks)


def figure(value: float, shown: Shown) -> str:
    is_deaths = shown.unit.startswith("persons")
    return people(value) if is_deaths else number(value, shown.decimals)


def _design(ensemble: Ensemble) -> str:
    sweep, failed = ensemble.plan.sweep, len(ensemble.failed)
    total, inputs = failed + len(ensemble.converged), len(sweep.inputs)
    design = "A grid" if sweep.design == GRID else "A Latin hypercube"
    text = f"{design} of {total} members varies {inputs} input{'s' if inputs > 1 else ''}."
    if not failed:
        return f"{text} All converged."
    if failed == total:
        return f"{text} All failed, so there is no spread to show."
    return (
        f"{text} Warning: {failed} failed, and the figures here are of the other {total - failed}. "
        "Members tend to fail where a target is hardest to meet, so the fans are biased, and "
        "probably towards low costs."
    )


def _answer(ensemble: Ensemble, name: str) -> Paragraph:
    def span(shown: Shown) -> str:
        last = ensemble.paths(name, shown)[:, -1]
        central = ensemble.central.path(name, shown.variable)[-1]
        low, high, own = (figure(value, shown) for value in (last.min(), last.max(), central))
        reach = f"is {low}" if low == high else f"runs from {low} to {high}"
        return f"{reach}{'' if shown.unit[0] == '%' else ' '}{shown.unit} (central: {own})"

    net = ensemble.paths(name, ensemble.headline(name)[-1])[:, -1]
    text = (
        f"In {ensemble.periods[-1]}, {name}'s GDP change {span(GDP_CHANGE)}, and its health "
        f"benefit {span(BENEFIT)}. Health and GDP together give a net gain in "
        f"{np.sum(net > 0)} of {len(net)}."
    )
    return Paragraph(text, "lead")


def _quantiles(ensemble: Ensemble) -> dict[str, int]:
    has_deciles = len(ensemble.converged) >= _FEWEST_FOR_DECILES
    return {label: q for label, q in _QUANTILES.items() if has_deciles or q not in (10, 90)}


def _table(ensemble: Ensemble, name: str) -> Table:
    quantiles, rows = _quantiles(ensemble), []
    for shown in ensemble.headline(name):
        spread = np.percentile(ensemble.paths(name, shown)[:, -1], list(quantiles.values()))
        figures = (ensemble.central.path(name, shown.variable)[-1], *spread)
        rows.append([shown.label, shown.unit, *(figure(value, shown) for value in figures)])
    header = ["Result", "Unit", "Central", *quantiles]
    return Table(f"{name} in {ensemble.periods[-1]}", header, rows, text_columns=2)


def _idle_cap(ensemble: Ensemble, name: str) -> list[Paragraph]:
    idle = [ensemble.record(member).results[name].idle_cap for member in ensemble.converged]
    if not any(idle):
        return []
    periods = ", ".join(map(str, sorted({period for periods in idle for period in periods})))
    text = (
        f"In {sum(map(bool, idle))} of {len(idle)} members, {REFERENCE} already lies within "
        f"{name}'s cap in one or more of these periods: {periods}. The cap asks for no cut there."
    )
    return [Paragraph(text)]


def _fan(ensemble: Ensemble, name: str, shown: Shown) -> Chart:
    scenarios = dict.fromkeys((REFERENCE, name)) if shown == ENERGY_CO2 else [name]
    traces = [trace for scenario in scenarios for trace in _traces(ensemble, scenario, shown)]
    return line_chart(f"{shown.label}: {name}", traces, shown.unit)


def _traces(ensemble: Ensemble, name: str, shown: Shown) -> list[Trace]:
    colour = scenario_colour(ensemble.scenarios.index(name))
    quantiles = _quantiles(ensemble)
    levels = np.percentile(ensemble.paths(name, shown), list(quantiles.values()), axis=0)
    paths = dict(zip(quantiles, levels, strict=True))
    paths["Central"] = ensemble.central.path(name, shown.variable)

    def trace(label: str, line: Trace) -> Trace:
        text = f"{name}, {label.lower()}" if shown == ENERGY_CO2 else label
        points = {"x": ensemble.periods, "y": list(map(rounded, paths[label]))}
        return {"name": literal(text), "mode": "lines", "line": line | {"color": colour}} | points

    traces = []
    for low, high in (("Lowest", "Highest"), ("10th percentile", "90th percentile")):
        if low in paths:
            group = {"legendgroup": f"{ensemble.scenarios.index(name)} {low}"}
            band = {"fill": "tonexty", "fillcolor": translucent(colour), "showlegend": False}
            traces.append(trace(low, {"width": 0}) | group | {"showlegend": False})
            traces.append(trace(high, {"width": 0}) | group | band)
    return [*traces, trace("Median", {"width": 2}), trace("Central", {"width": 2, "dash": "dot"})]


def _note(ensemble: Ensemble) -> str:
    plan = ensemble.plan
    bands = "The band holds all members in each year"
    if len(ensemble.converged) >= _FEWEST_FOR_DECILES:
        bands += ", and its darker part those from the 10th to the 90th percentile"
    chosen = "values chosen for a grid" if plan.sweep.design == GRID else "assumed ranges"
    text = (
        f"{bands}. These are not probabilities: they describe {chosen}, varied independently, and "
        "leave out every other uncertainty, the health intervals of a single run included. The "
        "central member has the unchanged inputs, and is in no band. Each member is measured "
        f"against its own {REFERENCE}. Money is in yuan of 2020, undiscounted."
    )
    if any(one["co2_cap"]["below_reference"] for one in plan.manifest["scenarios"].values()):
        whose = "the central member's" if plan.sweep.freeze_caps else "each member's own"
        text += f" A cap set below {REFERENCE} is taken, in tonnes, from {whose} {REFERENCE}."
    records = map(ensemble.record, ensemble.converged)
    largest = max(result.gap for record in records for result in record.results.values())
    return f"{text} The largest gap left between the models is {gap(largest)}."
