"""The social accounting matrix (SAM): its accounts, the flows allowed, and its checks."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from ...data.arrays import Floats
from ...data.money import BILLIONS

LABOUR = "labour"
CAPITAL = "capital"
HOUSEHOLDS = "households"
ENTERPRISES = "enterprises"
GOVERNMENT = "government"
PRODUCTION_TAX = "production_tax"
TARIFFS = "tariffs"
INVESTMENT = "investment"
INVENTORIES = "inventories"
WORLD = "rest_of_world"

SECTOR = "a sector"
"""The kind of every account that is not in `RESERVED`. A sector and its good share one account."""

PAYERS: Mapping[str, tuple[str, ...]] = {
    SECTOR: (SECTOR, HOUSEHOLDS, GOVERNMENT, INVESTMENT, INVENTORIES, WORLD),
    LABOUR: (SECTOR,),
    CAPITAL: (SECTOR,),
    PRODUCTION_TAX: (SECTOR,),
    TARIFFS: (SECTOR,),
    HOUSEHOLDS: (LABOUR, CAPITAL, ENTERPRISES, GOVERNMENT, WORLD),
    ENTERPRISES: (CAPITAL, GOVERNMENT),
    GOVERNMENT: (PRODUCTION_TAX, TARIFFS, CAPITAL, HOUSEHOLDS, ENTERPRISES, WORLD),
    INVESTMENT: (HOUSEHOLDS, ENTERPRISES, GOVERNMENT, WORLD),
    INVENTORIES: (INVESTMENT,),
    WORLD: (SECTOR, GOVERNMENT),
}
"""The kinds of account that may pay each kind."""

RESERVED = tuple(account for account in PAYERS if account != SECTOR)

Flow = tuple[str, str]
"""A payment's receiver and payer."""

_ROUNDING = 1e-7
"""The gap, as a share of an account's total, that still counts as balance."""


def kind_of(account: str) -> str:
    return account if account in RESERVED else SECTOR


def may_be_negative(receiver: str, payer: str) -> bool:
    """Return whether a flow is a tax, a transfer, saving or a change in inventories."""
    if kind_of(receiver) == SECTOR:
        return payer == INVENTORIES
    return kind_of(payer) != SECTOR or receiver in (PRODUCTION_TAX, TARIFFS)


@dataclass(frozen=True)
class Sam:
    """Base-year payments in billion CNY, by (receiver, payer). A flow that is absent is zero."""

    sectors: tuple[str, ...]
    flows: Mapping[Flow, float]

    def __call__(self, receiver: str, payer: str) -> float:
        return self.flows.get((receiver, payer), 0.0)

    def paid_to(self, account: str) -> Floats:
        """Return what each sector pays an account."""
        return np.array([self(account, sector) for sector in self.sectors])

    def bought_by(self, account: str) -> Floats:
        """Return what an account spends on each good."""
        return np.array([self(good, account) for good in self.sectors])

    def receipts(self, account: str) -> float:
        return sum(self(account, payer) for payer in self.accounts)

    def payments(self, account: str) -> float:
        return sum(self(receiver, account) for receiver in self.accounts)

    @property
    def accounts(self) -> Iterable[str]:
        return (*self.sectors, *RESERVED)

    @property
    def output(self) -> Floats:
        """Return each sector's costs and production tax: its column, less imports and tariffs."""
        columns = np.array([self.payments(sector) for sector in self.sectors])
        return columns - self.paid_to(WORLD) - self.paid_to(TARIFFS)

    @property
    def gdp(self) -> float:
        """Return factor income plus net taxes on production and imports."""
        return sum(map(self.receipts, (LABOUR, CAPITAL, PRODUCTION_TAX, TARIFFS)))


def sam_faults(sam: Sam) -> list[str]:
    """Return the reasons why the model could not reproduce this SAM as its base year."""
    if faults := list(imbalances(sam)):
        return [*faults, "mend it, or balance it with: ddplink sam FILE --balance --out DIR"]
    return [*_sector_faults(sam), *_economy_faults(sam)]


def imbalances(sam: Sam) -> Iterator[str]:
    """Describe each account whose receipts differ from its payments."""
    for account in sam.accounts:
        receipts, payments = sam.receipts(account), sam.payments(account)
        if abs(receipts - payments) > _ROUNDING * max(abs(receipts), abs(payments), 1):
            yield (
                f"{account} is out of balance by {receipts - payments:.6g} {BILLIONS}: "
                f"it receives {receipts:,.3f} and pays {payments:,.3f}."
            )


def _sector_faults(sam: Sam) -> Iterator[str]:
    for sector, output in zip(sam.sectors, sam.output, strict=True):
        exports = sam(sector, WORLD)
        if output <= exports:
            yield (
                f"{sector} sells nothing at home: its output is {output:,.3f} and its exports "
                f"{exports:,.3f}. Net out re-exports, or merge it with another sector."
            )
        if not sam(LABOUR, sector) + sam(CAPITAL, sector):
            yield f"{sector} pays neither labour nor capital. Merge it with another sector."
        if sam(TARIFFS, sector) and not sam(WORLD, sector):
            yield f"{sector} pays tariffs but has no imports."


def _economy_faults(sam: Sam) -> Iterator[str]:
    for account in (LABOUR, CAPITAL, WORLD):
        if not sam.paid_to(account).any():
            yield f"no sector pays {account}."
    for account in (HOUSEHOLDS, INVESTMENT):
        if not sam.bought_by(account).any():
            yield f"{account} buys no goods."
    if sam.bought_by(GOVERNMENT).any() and sam.receipts(GOVERNMENT) <= 0:
        yield f"{GOVERNMENT} buys goods but has no income."
