"""A user's own model files, on the linked scenarios."""

import math
from collections.abc import Iterator, Mapping

import xarray as xr

from ...linking.scenario import as_path
from ..iamc.dsge import model_name
from ..iamc.own_models import by_model
from .blocks import Block, Chart, Charts, Details, Paragraph, Section, Table
from .charts import line, line_chart
from .view import RunView
from .wording import MINUS, listed

_MOST_CHARTS = 6
_INTRODUCTION = (
    "Each of these model files takes paths from every linked scenario, foresees them in full, and "
    "passes nothing back."
)

_Results = Mapping[str, xr.Dataset]
"""By scenario."""


def section(run: RunView) -> Section | None:
    if not (runs := run.results.macro.get("own")):
        return None
    blocks: list[Block] = [Paragraph(_INTRODUCTION)]
    for model, results in by_model(runs).items():
        blocks += _model(run, model, {n: results[n] for n in run.scenarios if n in results})
    return Section("own-models", "Your own models", blocks)


def _model(run: RunView, model: str, results: _Results) -> Iterator[Block]:
    solved = {name: result for name, result in results.items() if "failure" not in result.attrs}
    if solved:
        first = next(iter(solved.values()))
        endogenous = [str(s) for s, x in first.items() if x.attrs["role"] == "endogenous"]
        yield Paragraph(_description(model, first, len(endogenous)))
        yield Charts([_chart(run, model, symbol, solved) for symbol in endogenous[:_MOST_CHARTS]])
        yield Details(f"Every variable of {model}", _table(run, solved))
    for name, result in results.items():
        if name not in solved:
            yield Paragraph(f"{model}, {name}: no result. {result.attrs['failure']}")
        elif note := result.attrs.get("note"):
            yield Paragraph(f"{model}, {name}. {note}")


def _description(model: str, result: xr.Dataset, endogenous: int) -> str:
    fed = [f"{s} = {x.attrs['fed_with']}" for s, x in result.items() if "fed_with" in x.attrs]
    sentences = [
        f"{model} is the file {result.attrs['file']}, solved from {int(result['year'][0]) + 1} on.",
        f"It takes {listed(fed)}.",
        f'In iamc.csv it is "{model_name(model)}".',
    ]
    if (periods := result.attrs["periods_a_year"]) > 1:
        sentences.append(f"A year's figure is the mean of its {periods} periods.")
    if endogenous > _MOST_CHARTS:
        sentences.append(f"The charts show the first {_MOST_CHARTS} of {endogenous} variables.")
    return " ".join(sentences)


def _chart(run: RunView, model: str, symbol: str, results: _Results) -> Chart:
    traces = [
        line(run, name, as_path(result[symbol])) | {"mode": "lines"}
        for name, result in results.items()
    ]
    attributes = next(iter(results.values()))[symbol].attrs
    caption = f"{model}: {attributes['long_name']}"
    return line_chart(caption, traces, attributes["unit"], yaxis={"rangemode": "normal"})


def _table(run: RunView, results: _Results) -> Table:
    rows = [
        (
            str(symbol),
            values.attrs["long_name"],
            values.attrs["unit"],
            *(_figure(float(result[symbol].sel(year=run.last))) for result in results.values()),
        )
        for symbol, values in next(iter(results.values())).items()
    ]
    return Table(f"In {run.last}", ("Symbol", "Name", "Unit", *results), rows, text_columns=3)


def _figure(value: float) -> str:
    """To five significant digits, since a user's units may be of any size."""
    return f"{value + 0.0:,.5g}".replace("-", MINUS) if math.isfinite(value) else "n/a"
