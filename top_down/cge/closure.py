"""The closure: what is held, and what adjusts, so that the macroeconomic accounts balance."""

from collections.abc import Mapping
from dataclasses import dataclass

from ...data.errors import InputError, unknown

CHOICES: Mapping[str, tuple[str, ...]] = {
    "capital": ("fixed", "mobile"),
    "numeraire": ("cpi", "wage", "exchange_rate"),
    "foreign": ("fixed_saving", "fixed_exchange_rate"),
    "government": ("fixed_deficit", "fixed_consumption", "equal_yield", "propensity"),
}


@dataclass(frozen=True, kw_only=True)
class Closure:
    """The four choices that close the model.

    A rule that holds a quantity at the reference's level gives way to the default rule in a run
    that has no reference.
    """

    capital: str = "fixed"
    """Whether capital is "fixed" by sector within a year, or "mobile" with one rental rate."""
    numeraire: str = "cpi"
    """The price whose level is given: "cpi", "wage" or "exchange_rate". No real result moves."""
    foreign: str = "fixed_saving"
    """With "fixed_saving" the exchange rate adjusts. With "fixed_exchange_rate" the exchange rate
    over the CPI is the reference's, and foreign saving adjusts.
    """
    government: str = "fixed_deficit"
    """What takes up a change in government's income.

    fixed_deficit       consumption; saving keeps the base year's share of planned GDP
    fixed_consumption   saving; real consumption is the reference's
    equal_yield         a lump sum to households; consumption and saving are the reference's
    propensity          consumption, which is the base year's multiple of income (1.35), and saving
    """

    def __post_init__(self) -> None:
        problems = [
            f"closure, {setting}: {unknown('choice', str(getattr(self, setting)), choices)}"
            for setting, choices in CHOICES.items()
            if getattr(self, setting) not in choices
        ]
        if problems:
            raise InputError(problems)
