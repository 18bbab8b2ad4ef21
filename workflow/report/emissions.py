"""CO2: the path of each scenario, and where it is emitted."""

from ..layout import REFERENCE
from .blocks import Chart, Charts, Paragraph, Section, Table
from .charts import line_chart, lines, observed_line
from .view import RunView
from .wording import CO2, listed, number

ENERGY_CO2, TOTAL_CO2 = "Emissions|CO2|Energy", "Emissions|CO2"
CO2_UNIT = f"Mt {CO2}/yr"
_ALL_ENERGY, _ALL_SOURCES = "All energy", "Energy and processes"


def section(run: RunView) -> Section:
    charts = [pathways(run)]
    if run.has(REFERENCE, "Carbon Capture"):
        captured = lines(run, "Carbon Capture", run.scenarios)
        charts.append(line_chart(f"{CO2} captured and stored", captured, CO2_UNIT))
    note = (
        f"{_coverage(run)} Emissions are net of capture. "
        f"{CO2} from biomass is not counted, so capturing it counts as negative."
    )
    if sources := run.results.context.history_sources:
        note += f" Statistics, here and for energy and electricity: {'; '.join(sources)}."
    paths = Paragraph(" ".join(_path(run, name) for name in run.scenarios))
    blocks = (paths, Charts(charts), _by_sector(run), Paragraph(note, "note"))
    return Section("co2", CO2, blocks)


def pathways(run: RunView) -> Chart:
    observed = run.results.context.history.get(ENERGY_CO2)
    traces = [observed_line(observed)] if observed else []
    traces += lines(run, ENERGY_CO2, run.scenarios)
    return line_chart(f"{CO2} from energy", traces, CO2_UNIT)


def _coverage(run: RunView) -> str:
    settings = {name: run.results.manifest["scenarios"][name] for name in run.scenarios}
    text = f"Caps and carbon prices apply to {CO2} from energy"
    wider = [name for name, scenario in settings.items() if scenario["covers_process_co2"]]
    text += f", and in {listed(wider)} to that from processes too." if wider else " only."
    if partial := [name for name, scenario in settings.items() if scenario["covered_sectors"]]:
        text += f" In {listed(partial)} they cover only some sectors."
    return text


def _path(run: RunView, name: str) -> str:
    emitted = run.series(name, ENERGY_CO2)
    peak = max(emitted, key=lambda year: emitted[year])
    text = f"In {name}, {CO2} from energy is highest in {peak}, at {number(emitted[peak])} Mt"
    if peak == run.last:
        return f"{text}."
    return f"{text}, and is {number(emitted[run.last])} Mt in {run.last}."


def _by_sector(run: RunView) -> Table:
    variables: dict[str, str] = {}
    for side in run.parts(REFERENCE, ENERGY_CO2):
        total = f"{ENERGY_CO2}|{side}"
        sectors = {f"{side}: {name}": f"{total}|{name}" for name in run.parts(REFERENCE, total)}
        variables |= sectors or {side: total}
    variables |= {
        _ALL_ENERGY: ENERGY_CO2,
        "Industrial processes": f"{TOTAL_CO2}|Industrial Processes",
        _ALL_SOURCES: TOTAL_CO2,
    }
    columns = [(REFERENCE, run.first), *((name, run.last) for name in run.scenarios)]
    rows = [
        [label.replace("AFOFI", "Agriculture, forestry and fishing")]
        + [number(run.series(name, variable)[year]) for name, year in columns]
        for label, variable in variables.items()
    ]
    header = ["Sector", *(f"{name}, {year}" for name, year in columns)]
    return Table(f"{CO2} by sector, Mt/yr", header, rows, totals=(_ALL_ENERGY, _ALL_SOURCES))
