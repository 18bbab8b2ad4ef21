"""The linked result beside that of each model alone, as Yang et al. (2021) compare them."""

from collections.abc import Iterator

from ..iamc import BOTTOM_UP, LINKED, TOP_DOWN
from ..layout import REFERENCE
from .blocks import Block, Chart, Charts, Paragraph, Section, Table
from .charts import bar_chart, line_chart, lines, lines_by_model
from .colours import SERIES
from .emissions import CO2_UNIT, ENERGY_CO2
from .view import MODEL_NAMES, RunView, Series
from .wording import CO2, MONEY, number

_ALONE = {"bottom_up": BOTTOM_UP, "top_down": TOP_DOWN}
_MODELS = (BOTTOM_UP, TOP_DOWN, LINKED)
_WELFARE = "Welfare|Relative Change"
_ECONOMIC = {
    "GDP": ("GDP|MER", 2),
    "Output": ("Output", 2),
    "Household income": ("Income|Households", 2),
    "Welfare, without health": (_WELFARE, 2),
    "Exports": ("Exports", 2),
    "Imports": ("Imports", 2),
}
_POLLUTANTS = {
    "SO\N{SUBSCRIPT TWO}": ("Emissions|Sulfur", 1),
    "NOx": ("Emissions|NOx", 1),
    "PM2.5": ("Emissions|PM2.5", 1),
}
_COMPARED = _ECONOMIC | {f"{CO2} from energy": (ENERGY_CO2, 1)} | _POLLUTANTS


def section(run: RunView) -> Section:
    blocks: list[Block] = [*_failures(run)]
    if not any(s.alone or s.alone_failures for s in run.results.scenarios.values()):
        note = "The models were not run alone, as run.alone is off."
        return Section("comparison", "Alone and linked", [Paragraph(note, "note")])
    if run.policies:
        blocks += [_table(run, name) for name in run.policies]
        note = (
            f"Each model is compared with its own {REFERENCE}. The economy alone has no "
            f"technologies: it makes the same cut in {CO2}, or pays the same tax, and follows no "
            "other measure. Its pollutants move with each sector's output and households' "
            "consumption; those of the other two come from the technologies used. Health "
            f"is valued with the linked {REFERENCE}'s people and incomes for each model alone."
        )
        blocks.append(Paragraph(note, "note"))
    emitted = lines_by_model(run, ENERGY_CO2, run.scenarios)
    charts = [line_chart(f"{CO2} from energy, by model", emitted, CO2_UNIT)]
    priced = [name for name in run.scenarios if any(run.series(name, "Price|Carbon").values())]
    if shown := [name for name in run.scenarios if name in (*priced, *run.policies)]:
        prices = lines_by_model(run, "Price|Carbon", shown)
        charts.append(line_chart("Carbon price, by model", prices, f"yuan/t {CO2}"))
    if any(run.results.scenarios[name].alone for name in run.policies):
        charts = [*(_impacts(run, name) for name in run.policies), *charts, *_air(run)]
    return Section("comparison", "Alone and linked", [*blocks, Charts(charts)])


def _impacts(run: RunView, name: str) -> Chart:
    impacts = {
        MODEL_NAMES[model]: {
            label: _changes(run, name, variable, model)[run.last]
            for label, (variable, _) in _ECONOMIC.items()
        }
        for model in (LINKED, TOP_DOWN)
        if run.has(name, "GDP|MER", model)
    }
    caption = f"The economy in {name} in {run.last}, by model"
    colours = dict(zip(impacts, SERIES, strict=False))
    return bar_chart(caption, impacts, colours, "Result", f"% of {REFERENCE}")


def _air(run: RunView) -> Iterator[Chart]:
    for label, (variable, _) in _POLLUTANTS.items():
        if run.has(REFERENCE, variable):
            traces = lines(run, variable, [REFERENCE]) + lines_by_model(run, variable, run.policies)
            yield line_chart(f"{label} emitted, by model", traces, "Mt/yr")
    for caption, variable, unit in (
        ("Deaths avoided, by model", "Health|Avoided Deaths", "persons/yr"),
        ("Health benefit, by model", "Health|Benefit", MONEY),
    ):
        yield line_chart(caption, lines_by_model(run, variable, run.policies), unit)


def _failures(run: RunView) -> Iterator[Paragraph]:
    for name, scenario in run.results.scenarios.items():
        for model, reason in scenario.alone_failures.items():
            yield Paragraph(f"{name} has no result for the {MODEL_NAMES[_ALONE[model]]}: {reason}")


def _table(run: RunView, name: str) -> Table:
    columns = [(year, model) for year in run.milestones for model in _MODELS]
    rows = [
        [label, *(_change(run, name, variable, *column, decimals) for column in columns)]
        for label, (variable, decimals) in _COMPARED.items()
        if run.has(name, variable)
    ]
    header = ["Result", *(f"{year}, {MODEL_NAMES[model]}" for year, model in columns)]
    return Table(f"{name} against {REFERENCE}, %", header, rows)


def _change(run: RunView, name: str, variable: str, year: int, model: str, decimals: int) -> str:
    if not run.has(name, variable, model):
        return ""
    return number(_changes(run, name, variable, model)[year], decimals)


def _changes(run: RunView, name: str, variable: str, model: str) -> Series:
    return (run.series if variable == _WELFARE else run.change)(name, variable, model)
