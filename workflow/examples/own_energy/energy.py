"""A marginal abatement curve, as a pattern for link.energy_command. See docs/how-to/own-model.md.

Five sectors burn fuel in step with their output, less a steady gain in efficiency. At a carbon
price p each cuts its fuel and emissions by the share p / (p + HALVING_PRICE), and pays the area
under that curve. It knows a yearly cap and a tax on all CO2 from energy, and no other measure.
Every figure is an assumption of about China's size, for illustration only.
"""

import csv
import json
import math
import sys
from collections import defaultdict
from pathlib import Path

HALVING_PRICE = 400.0  # CNY/t
EFFICIENCY_GAIN = 0.035  # a year
CLEANING = 0.02  # the yearly fall in pollutants for each GJ
EMISSIONS = ("CO2", "SO2", "NOx", "PM2.5")
SECTORS = {  # account, carrier, then in the base year: PJ of it, and Mt of each emission
    "power": ("ELECT", "coal", 50_000, (4800, 1.2, 3.0, 0.3)),
    "steel": ("METAL", "coke", 15_000, (1600, 1.5, 1.5, 1.0)),
    "chemicals": ("CHEMI", "coal", 16_000, (1500, 3.0, 6.0, 1.8)),
    "freight": ("TRANS", "diesel", 9_000, (700, 0.2, 7.0, 0.4)),
    "rural_buildings": ("households", "coal_retail", 6_000, (600, 1.8, 0.8, 2.2)),
}

Figures = dict[tuple[str, str, str, int], float]
"""By quantity, account, item and year."""


def read(name: str) -> list[dict[str, str]]:
    with Path(name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def key(row: dict[str, str]) -> tuple[str, str, str, int]:
    return row["quantity"], row["account"], row["item"], int(row["year"])


def period(received: Figures, year: int, elapsed: int, tax: float, cap: float) -> Figures:
    scales = {
        sector: received["growth", account, "", year] * (1 - EFFICIENCY_GAIN) ** elapsed
        for sector, (account, *_) in SECTORS.items()
    }
    unabated = sum(scales[sector] * emitted[0] for sector, (*_, emitted) in SECTORS.items())
    if cap <= 0:
        sys.exit(f"The curve cannot reach {cap:g} Mt in {year}: it has no removals.")
    price = max(tax, HALVING_PRICE * (unabated / cap - 1))
    left = HALVING_PRICE / (price + HALVING_PRICE)
    cost = HALVING_PRICE * (left - 1 - math.log(left)) / 1e3  # billion CNY for each Mt unabated
    figures = {
        ("carbon_price", "", "", year): price,
        ("system_cost", "", "", year): cost * unabated,
    }
    for sector, (account, carrier, fuel, emitted) in SECTORS.items():
        figures["energy_use", account, carrier, year] = fuel * scales[sector] * left
        figures["extra_cost", account, "", year] = cost * emitted[0] * scales[sector]
        for name, tonnes in zip(EMISSIONS, emitted, strict=True):
            cleaned = 1.0 if name == "CO2" else (1 - CLEANING) ** elapsed
            figures["emissions", sector, name, year] = tonnes * scales[sector] * left * cleaned
    return figures


def main() -> None:
    scenario = json.loads(Path("scenario.json").read_text(encoding="utf-8"))
    caps, taxes = scenario["co2_cap"]["tonnes"], scenario["carbon_tax"]
    received = {key(row): float(row["value"]) for row in read("received.csv")}
    figures: Figures = defaultdict(float)
    for year in scenario["periods"]:
        policy = taxes.get(str(year), 0.0), caps.get(str(year), math.inf)
        figures |= period(received, year, year - scenario["periods"][0], *policy)
    rows = read("template.csv")
    for row in rows:
        is_index = row["quantity"] in ("energy_price", "carbon_markup")
        row["value"] = repr(1.0 if is_index else figures[key(row)])
    with Path("answer.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


if __name__ == "__main__":
    main()
