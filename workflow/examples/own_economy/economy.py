"""An economy with one good, as a pattern for link.economy_command. See docs/how-to/own-model.md.

GDP is the planned one less the energy system's extra cost and what that does to investment.
Every demand moves with GDP, and falls as the carbon price makes energy services dearer.
The two parameters are assumptions, for illustration only.
"""

import csv
from collections import defaultdict
from pathlib import Path

COST_MULTIPLIER = 1.3
"""The yuan of GDP lost for each yuan of extra cost."""
PRICE_ELASTICITY = -0.2


def read(name: str) -> list[dict[str, str]]:
    with Path(name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def totals(name: str) -> dict[tuple[str, str], float]:
    """Return totals by quantity and year. What is not there is zero, as all is in round 1."""
    summed: dict[tuple[str, str], float] = defaultdict(float)
    for row in read(name):
        summed[row["quantity"], row["year"]] += float(row["value"])
    return summed


def main() -> None:
    received, plan = totals("received.csv"), totals("planned.csv")
    planned = {(r["quantity"], r["item"], r["year"]): r["value"] for r in read("planned.csv")}
    rows = read("template.csv")
    for row in rows:
        year = row["year"]
        factor = 1 - COST_MULTIPLIER * received["extra_cost", year] / plan["gdp", year]
        if row["quantity"] == "service_demand" and received["system_cost", year] > 0:
            carbon_bill = received["carbon_price", year] * max(received["co2", year], 0) / 1e3
            factor *= (1 + carbon_bill / received["system_cost", year]) ** PRICE_ELASTICITY
        row["value"] = repr(factor * float(planned[row["quantity"], row["item"], year]))
    with Path("answer.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


if __name__ == "__main__":
    main()
