"""China's CO2 by fuel and industry division, from the physical energy balance.

    python -m ddplink.data.derive.cge_emissions BALANCE.csv INDUSTRY.csv > sam/emissions.csv

BALANCE is the national balance of the China Energy Statistical Yearbook and INDUSTRY its table of
final energy by industrial branch, both in 10,000 tonnes of coal equivalent. `ddplink sam` shares
the result among sectors, and scales it to the nation's total.
"""

import argparse
import csv
import sys
from pathlib import Path

import pandas as pd

_PJ = 0.293076  # in 10,000 tonnes of coal equivalent

_FACTORS = {
    "Coal Total": ("coal", 25.8),
    "Coke": ("oil", 29.5),
    "Coke Oven Gas": ("oil", 15.3),
    "Crude Oil": ("oil", 20.0),
    "Gasoline": ("oil", 18.9),
    "Kerosene": ("oil", 19.5),
    "Diesel Oil": ("oil", 20.2),
    "Fuel Oil": ("oil", 21.1),
    "Naphtha": ("oil", 20.0),
    "Petroleum Coke": ("oil", 27.5),
    "Liquefied Petroleum Gas": ("oil", 17.2),
    "Refinery Gas": ("oil", 15.3),
    "Other Petroleum Products": ("oil", 20.0),
    "Natural Gas": ("gas", 15.3),
    "Liquefied Natural Gas": ("gas", 15.3),
}
"""The role of the good that a fuel is sold as, and its kt of carbon a PJ.

From the Revised 1996 IPCC Guidelines, volume 3, table 1-1, as reprinted in the Greenhouse Gas
Management Institute's course. Coke oven and refinery gas are assumed to be like natural gas.

Coke is made by the refining sector, so it counts as oil. Blast furnace and converter gas are left
out, because their carbon is the coke's. So are bitumen, lubricants, waxes and solvents.
"""

_GASIFIED = ("Coal Total", "Coke")
"""Feedstocks whose carbon is taken to be released, as it mostly is in making ammonia."""

_BRANCHES = ["11-12" if division in (11, 12) else str(division) for division in range(6, 47)]
"""The divisions of the industry table's rows. The input-output tables have 11 and 12 as one."""

_CHEMICALS = ["26", "27", "28", "29"]
_POWER = "44"

_OTHER_USERS = {
    "Agriculture,Forestry,Animal Husbandry and Fishery": "1-5",
    "Construction": "47-50",
    "Transport,Storage and Post": "53-60",
    "Wholesale and Retail Trades,Hotels and Catering Services": "51-52 61-62",
    "Others": "63-96",
    "Residential": "households",
}

_SOURCE = "NBS energy balance 2020 (copy: Energy Policy Simulator workbook) by IPCC 1996 factors"


def emissions(balance_file: Path, industry_file: Path) -> "pd.Series[float]":
    """Return the Mt of CO2 by (fuel, division)."""
    balance, industry = (
        pd.read_csv(path, index_col=0, encoding="utf-8-sig")[list(_FACTORS)].fillna(0)
        for path in (balance_file, industry_file)
    )
    industry = industry.set_axis(_BRANCHES).groupby(level=0, sort=False).sum()
    power = -balance.loc[["Thermal Power", "Heating Supply"]].set_axis([_POWER] * 2)
    others = balance.loc[list(_OTHER_USERS)].rename(index=_OTHER_USERS)
    burnt = pd.concat([_less_feedstock(industry, balance), power, others])
    per_unit = [carbon * 44 / 12 * _PJ / 1000 for _, carbon in _FACTORS.values()]
    co2 = burnt.groupby(level=0, sort=False).sum() * per_unit
    by_role = co2.T.groupby([role for role, _ in _FACTORS.values()], sort=False).sum()
    return pd.Series({(r, b): v for r, row in by_role.iterrows() for b, v in row.items()})


def _less_feedstock(industry: pd.DataFrame, balance: pd.DataFrame) -> pd.DataFrame:
    """Take non-energy use from chemicals first, and the rest from other branches pro rata."""
    burnt = industry.copy()
    for fuel in (fuel for fuel in _FACTORS if fuel not in _GASIFIED):
        feedstock, use = balance[fuel]["Non-Energy Use"], industry[fuel]
        chemicals = use[_CHEMICALS].sum()
        in_chemicals = min(feedstock, chemicals)
        burnt[fuel] = use * (1 - (feedstock - in_chemicals) / (use.sum() - chemicals))
        burnt.loc[_CHEMICALS, fuel] = use[_CHEMICALS] * (1 - in_chemicals / (chemicals or 1))
    return burnt


def main() -> None:
    parser = argparse.ArgumentParser(description="Write CO2 by fuel and industry division.")
    parser.add_argument("balance", type=Path)
    parser.add_argument("industry", type=Path)
    arguments = parser.parse_args()
    co2 = emissions(arguments.balance, arguments.industry)
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(["fuel", "division", "value", "unit", "source"])
    for key, value in zip(co2.index, co2, strict=True):
        if round(value, 3):
            writer.writerow([*key, f"{value:.3f}", "Mt", _SOURCE])


if __name__ == "__main__":
    main()
