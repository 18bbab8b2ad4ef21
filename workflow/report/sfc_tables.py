"""The tables of the section on the stock-flow consistent models."""

import math
from collections.abc import Iterator

import xarray as xr

from ..iamc.sfc import MODELS
from ..layout import REFERENCE
from .blocks import Block, Details, Paragraph, Table
from .sfc_view import INDICATORS, SfcView, change, label
from .view import RunView
from .wording import listed, number

_HEADINGS = [indicator.heading for indicator in INDICATORS.values()]
_MATRICES = {
    "balance_sheet": "Balance sheet, in billion yuan; assets are positive",
    "transactions": "Transactions, in billion yuan; receipts are positive",
}


def effects(run: RunView, view: SfcView, scenario: str) -> Table:
    """In the last year that a model reports, and in the last period before it."""
    rows = []
    for model in MODELS:
        years = list(view.change(scenario, model, "gdp"))
        for year in [year for year in years[1:-1] if year in run.periods][-1:] + years[-1:]:
            changes = (view.change(scenario, model, name).get(year) for name in INDICATORS)
            rows.append([label(model), str(year), *map(_cell, changes)])
    return Table(f"{scenario} against {REFERENCE}", ["Model", "Year", *_HEADINGS], rows)


def ranges(run: RunView, view: SfcView) -> Table:
    """Scenarios for which there is the same to say share a row."""
    scenarios: dict[tuple[str, ...], list[str]] = {}
    for model in MODELS:
        for name in run.scenarios:
            key = (label(model), *_range(view.linked(name, model)))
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


def experiments(view: SfcView) -> Iterator[Block]:
    effects, reach = [], []
    for result in view.published:
        names = [label(result.attrs["model"]), result.attrs["description"]]
        reach.append([*names, *_range(result)])
        if (baseline := view.baseline_of(result)) is not None:
            changes = (change(result, baseline, name).values() for name in INDICATORS)
            effects.append([*names, *(_cell(max(c, key=abs, default=None)) for c in changes)])
    caption = "The largest change against the experiment's baseline, in any year reported"
    table = Table(caption, ["Model", "Experiment", *_HEADINGS], effects, text_columns=2)
    yield Details("The thesis's experiments, which take nothing from the link", table)
    header = ["Model", "Experiment", "Reported", "Why no further", "Warnings"]
    table = Table("The range of each experiment", header, reach, text_columns=len(header))
    yield Details("How far the thesis's experiments are reported", table)


def matrices(run: RunView, view: SfcView) -> Iterator[Block]:
    """A scenario's matrices are shown only where they differ from the reference's."""
    year = run.results.manifest["configuration"]["sfc"]["matrix_year"] or _shared_year(run, view)
    shown, withheld = [], []
    for model in MODELS:
        for scenario in run.scenarios:
            own, title = view.linked(scenario, model), f"{label(model)} under {scenario}"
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
    """The last year that every run reports, leaving aside those that report none."""
    lasts = (view.linked(s, model).attrs["last_year"] for s in run.scenarios for model in MODELS)
    return int(min((last for last in lasts if last >= view.years[0]), default=view.years[0]))


def _differ(own: xr.Dataset, reference: xr.Dataset, year: int) -> bool:
    gaps = (own["transactions"] - reference["transactions"]).sel(year=year)
    return not bool((abs(gaps) < 0.5).all())


def _matrix(cells: xr.DataArray, caption: str) -> Table:
    frame = cells.to_pandas()
    rows = [
        [str(name), *(number(cell) if cell else "" for cell in row), number(math.fsum(row))]
        for name, row in zip(frame.index, cells.values.tolist(), strict=True)
    ]
    totals = ["Total", *map(number, cells.values.sum(axis=0)), number(float(cells.sum()))]
    header = ["", *cells[cells.dims[1]].values.tolist(), "Total"]
    return Table(caption, header, [*rows, totals], totals=("Total",))


def _cell(value: float | None) -> str:
    return "" if value is None else number(value, 2)
