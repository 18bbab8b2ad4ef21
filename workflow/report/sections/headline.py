"""The report's opening: any caveats, then what each policy cuts, costs and gives back."""

from collections.abc import Iterator
from pathlib import Path

from ...outputs.iamc import ENERGY_CO2
from ...outputs.layout import REFERENCE, REGION
from ..page import Block, Card, Cards, Charts, Paragraph, Section, Table
from ..view import RunView
from ..wording import CO2, MONEY, against, gap, listed, number, people, signed
from .energy import co2_chart
from .health import across_methods, interval_chart
from .link import last_round, verdict
from .provenance import shown_command

_EXTRA_COST = "Policy Cost|Additional Total Energy System Cost"


def title(run: RunView) -> str:
    compared = f"{listed(run.policies)} against {REFERENCE}" if run.policies else REFERENCE
    return f"Energy, economy and health in {REGION} to {run.last}: {compared}"


def section(run: RunView) -> Section:
    """Return the opening section. It starts with the scenarios that are missing, if any."""
    blocks: list[Block] = [*caveats(run)]
    blocks += [_cards(run, name) for name in run.policies]
    if run.policies:
        net = interval_chart(run, "Health benefit net of the GDP change", "Net Benefit", MONEY)
        blocks.append(Charts([co2_chart(run), net]))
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
        state = "has results" if run.missing else "was run"
        only = f"Only {REFERENCE} {state}, so there is no policy to compare with it."
        blocks += [Paragraph(only, "lead"), _reference_table(run), Charts([co2_chart(run)])]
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
        return [label, unit, *run.cells(run.series(name, variable), decimals)]

    cut = {year: -change for year, change in run.change(name, ENERGY_CO2).items()}
    deaths = run.series(name, "Health|Avoided Deaths")
    rows = [
        row(f"{CO2} from energy", "Mt/yr", ENERGY_CO2),
        [f"Cut in {CO2} from energy", f"% of {REFERENCE}", *run.cells(cut, 1)],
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
        [label, unit, *run.cells(run.series(REFERENCE, variable))]
        for label, unit, variable in (
            (f"{CO2} from energy", "Mt/yr", ENERGY_CO2),
            ("Primary energy", "EJ/yr", "Primary Energy"),
            ("GDP", MONEY, "GDP|MER"),
        )
        if run.has(REFERENCE, variable)
    ]
    return _table(run, REFERENCE, rows)


def _table(run: RunView, name: str, rows: list[list[str]]) -> Table:
    header = ["Result", "Unit", *map(str, run.milestones)]
    return Table(_described(run, name), header, rows, text_columns=2)


def _described(run: RunView, name: str) -> str:
    description = run.results.scenarios[name].description
    return f"{name} ({description})" if description else name


def _cards(run: RunView, name: str) -> Cards:
    """Return a policy's answer in six figures."""
    emitted, uncut = (run.final(scenario, ENERGY_CO2) for scenario in (name, REFERENCE))
    cut = f"{signed(run.change(name, ENERGY_CO2)[run.last], 1)}%"
    levels = f"{number(emitted)} Mt/yr, and {number(uncut)} in {REFERENCE}"
    prices = run.series(name, "Price|Carbon")
    earlier = [f"{number(prices[year])} in {year}" for year in run.milestones[:-1]]
    share, change = (run.final(name, f"GDP|{what}") for what in ("Relative Change", "Change"))
    rounds, last_gap, tolerance = last_round(run, name)
    state = "Converged" if last_gap <= tolerance else "Not converged"
    gaps = f"Last gap {gap(last_gap)}, tolerance {gap(tolerance)}"
    shown = [
        Card(f"{CO2} from energy", cut, f"against {REFERENCE}", [levels]),
        Card("Carbon price", number(prices[run.last]), f"yuan/t {CO2}", earlier),
        Card("GDP", f"{signed(share, 2)}%", f"against {REFERENCE}", [f"{signed(change)} {MONEY}"]),
        _health_card(run, name, "Deaths avoided", "Avoided Deaths", "persons/yr"),
        _health_card(run, name, "Health net of GDP", "Net Benefit", MONEY),
        Card("The link", state, f"in {rounds} rounds", [gaps]),
    ]
    return Cards(f"{_described(run, name)} in {run.last}", shown)


def _health_card(run: RunView, name: str, label: str, variable: str, unit: str) -> Card:
    low, high = (people(run.final(name, f"Health|{end}|{variable}")) for end in ("Low", "High"))
    central = across_methods(run, name, variable)
    spread = f"By {len(central)} methods: {people(min(central))} to {people(max(central))}"
    value = people(run.final(name, f"Health|{variable}"))
    return Card(label, value, unit, [f"95% interval: {low} to {high}", spread])


# What a reader must know before the first figure

_MODELS = {"economy": "economy", "energy": "energy model"}
_LEFT_OUT = {
    "economy": ("sectors", "welfare", "the DSGE models"),
    "energy": ("the energy mix", "energy flows", "investment", "capture"),
}
_NEED_BOTH = ("the reconciliation", "the runs alone", "the stock-flow models")
_EXAMPLES = Path(__file__).parents[2] / "examples"


def caveats(run: RunView) -> Iterator[Paragraph]:
    """Yield the warnings about missing scenarios, external models and differing tables."""
    if run.missing:
        yield Paragraph(_missing(run), "missing")
    if run.replaced:
        yield Paragraph(_external_models(run), "caveat")
    for name in run.policies:
        yield from (Paragraph(text, "caveat") for text in _other_tables(run, name))


def _missing(run: RunView) -> str:
    verb = "has" if len(run.missing) == 1 else "have"
    opening = f"This report is incomplete: {listed(list(run.missing))} {verb} no results."
    return "\n\n".join([opening, *(f"{name}: {why.strip()}" for name, why in run.missing.items())])


def _other_tables(run: RunView, name: str) -> Iterator[str]:
    differing = _differing_overrides(run, name)
    of_health = [key for key, table in differing if table.startswith("health/")]
    if of_link := [key for key, table in differing if not table.startswith("health/")]:
        yield (
            f"{name} and {REFERENCE} were run on different tables ({_cited(of_link)}). So {name}'s "
            f"changes against {REFERENCE} include the effect of those rows, and not only that of "
            "policy."
        )
    if of_health:
        yield (
            f"{name} and {REFERENCE} have different health tables ({_cited(of_health)}). {name}'s "
            f"deaths avoided and benefit take its own tables for both paths. Its exposure and "
            f"deaths, set beside {REFERENCE}'s, include the effect of those rows, and not only "
            "that of policy."
        )


def _cited(overrides: list[str]) -> str:
    names = [f'"{name}"' for name in dict.fromkeys(overrides)]
    return f"the override{'s' if len(names) > 1 else ''} {listed(names)}, under Provenance"


def _external_models(run: RunView) -> str:
    link = run.results.manifest["configuration"]["link"]
    sentences = [
        f"ddplink's {_MODELS[side]} was replaced by the command "
        f"{shown_command(link[f'{side}_command'])}, and no figure here comes from the shipped one."
        for side in run.replaced
    ]
    words = (word for side in run.replaced for word in link[f"{side}_command"])
    if any(Path(word).is_relative_to(_EXAMPLES) for word in words):
        sentences.append("That is an example with made-up parameters: do not quote these figures.")
    left_out = [*(what for side in run.replaced for what in _LEFT_OUT[side]), *_NEED_BOTH]
    sentences.append(f"Left out, as they need more than the hand-off: {listed(left_out)}.")
    if "energy" in run.replaced:
        sentences.append(
            "The command's answers keep to each scenario's caps and tax. Whether it followed "
            "the constraints on technologies could not be checked. What it does not model "
            "shows as zero, in totals too."
        )
    return " ".join(sentences)


def _differing_overrides(run: RunView, name: str) -> list[tuple[str, str]]:
    """Return the name and table of each override that only the policy or only the reference has.

    Overrides that differ only in their source count as the same.
    """
    own, reference = (
        {key: change | {"source": ""} for key, change in scenario["overrides"].items()}
        for scenario in (run.results.manifest["scenarios"][n] for n in (name, REFERENCE))
    )
    pairs = ((own, reference), (reference, own))
    return [
        (key, change["table"])
        for one, other in pairs
        for key, change in one.items()
        if change not in other.values()
    ]
