"""The answer: what each policy cuts, costs and gives back."""

from ..layout import REFERENCE, REGION
from .blocks import Block, Charts, Paragraph, Section, Table
from .caveats import caveats
from .emissions import ENERGY_CO2, pathways
from .glance import cards
from .health import interval_chart
from .link import verdict
from .view import RunView, Series
from .wording import CO2, MONEY, against, listed, number, people

_EXTRA_COST = "Policy Cost|Additional Total Energy System Cost"


def title(run: RunView) -> str:
    compared = f"{listed(run.policies)} against {REFERENCE}" if run.policies else REFERENCE
    return f"Energy, economy and health in {REGION} to {run.last}: {compared}"


def section(run: RunView) -> Section:
    blocks: list[Block] = [*caveats(run)]
    blocks += [cards(run, name, _described(run, name)) for name in run.policies]
    if run.policies:
        net = interval_chart(run, "Health benefit net of the GDP change", "Net Benefit", MONEY)
        blocks.append(Charts([pathways(run), net]))
        for name in run.policies:
            blocks += [_answer(run, name), _policy_table(run, name)]
        blocks.append(Paragraph(" ".join(verdict(run, name) for name in run.scenarios)))
        bridge = "" if run.replaced else ": the reconciliation goes from one to the other"
        revenue = "The GDP change depends on the use of carbon revenue. "
        note = (
            f"Changes are against {_described(run, REFERENCE)} in the same year. Money is in yuan "
            "of 2020, undiscounted. The energy system's extra cost is part of what changes GDP, so "
            f"the two must not be added{bridge}. {'' if 'economy' in run.replaced else revenue}"
            "The health benefit is what people would pay for the lower "
            "risk of death, and is no part of GDP. No value is put on the climate damage avoided. "
            "The intervals cover the health estimates alone, and take emissions and GDP as given."
        )
        blocks.append(Paragraph(note, "note"))
    else:
        only = f"Only {REFERENCE} was run, so there is no policy to compare with it."
        blocks += [Paragraph(only, "lead"), _reference_table(run), Charts([pathways(run)])]
        blocks.append(Paragraph(verdict(run, REFERENCE)))
    return Section("headline", "Headline", blocks)


def _answer(run: RunView, name: str) -> Paragraph:
    deaths, benefit, net = (
        run.final(name, f"Health|{what}") for what in ("Avoided Deaths", "Benefit", "Net Benefit")
    )
    text = (
        f"In {run.last}, {name}'s {CO2} from energy is "
        f"{against(run.change(name, ENERGY_CO2)[run.last], REFERENCE)}, at a carbon price of "
        f"{number(run.final(name, 'Price|Carbon'))} yuan a tonne, and its GDP is "
        f"{against(run.final(name, 'GDP|Relative Change'), REFERENCE, 2)}. "
        f"The change in air quality {'adds' if deaths < 0 else 'avoids'} {people(abs(deaths))} "
        f"deaths in that year, valued at {number(abs(benefit))} billion yuan. "
        f"Health and GDP together give a net {'loss' if net < 0 else 'gain'} of "
        f"{number(abs(net))} billion yuan."
    )
    return Paragraph(text, "lead")


def _policy_table(run: RunView, name: str) -> Table:
    def row(label: str, unit: str, variable: str, decimals: int = 0) -> list[str]:
        return _row(run, label, unit, run.series(name, variable), decimals)

    cut = {year: -change for year, change in run.change(name, ENERGY_CO2).items()}
    deaths = run.series(name, "Health|Avoided Deaths")
    rows = [
        row(f"{CO2} from energy", "Mt/yr", ENERGY_CO2),
        _row(run, f"Cut in {CO2} from energy", f"% of {REFERENCE}", cut, 1),
        row(f"{CO2} from energy and processes", "Mt/yr", "Emissions|CO2"),
        row("Carbon price", f"yuan/t {CO2}", "Price|Carbon"),
        row("GDP change", f"% of {REFERENCE}", "GDP|Relative Change", 2),
        row("GDP change", MONEY, "GDP|Change"),
        row("Extra cost of the energy system", MONEY, _EXTRA_COST),
        ["Deaths avoided", "persons/yr", *(people(deaths[year]) for year in run.milestones)],
        row("Health benefit", MONEY, "Health|Benefit"),
        row("Health benefit net of the GDP change", MONEY, "Health|Net Benefit"),
    ]
    return _table(run, name, rows)


def _reference_table(run: RunView) -> Table:
    rows = [
        _row(run, label, unit, run.series(REFERENCE, variable), 0)
        for label, unit, variable in (
            (f"{CO2} from energy", "Mt/yr", ENERGY_CO2),
            ("Primary energy", "EJ/yr", "Primary Energy"),
            ("GDP", MONEY, "GDP|MER"),
        )
        if run.has(REFERENCE, variable)
    ]
    return _table(run, REFERENCE, rows)


def _row(run: RunView, label: str, unit: str, series: Series, decimals: int) -> list[str]:
    return [label, unit, *(number(series[year], decimals) for year in run.milestones)]


def _table(run: RunView, name: str, rows: list[list[str]]) -> Table:
    header = ["Result", "Unit", *map(str, run.milestones)]
    return Table(_described(run, name), header, rows, text_columns=2)


def _described(run: RunView, name: str) -> str:
    description = run.results.scenarios[name].description
    return f"{name} ({description})" if description else name
