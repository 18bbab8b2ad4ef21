"""Balancing a SAM or an input-output table with the least change, by cross-entropy."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from ....data.arrays import Floats
from ....data.errors import InputError
from ....data.money import BILLIONS
from ..accounts import Flow
from .input_output import InputOutput

_TOLERANCE = 1e-13
_MAX_ITERATIONS = 100
_WIPED_OUT = 1e-6
_SHOWN = 10
_ROUNDING = 1e-4
_USES = ("households", "government", "investment", "inventories", "exports")
_COSTS = ("wages", "net_taxes", "depreciation", "surplus", "imports")


@dataclass(frozen=True)
class Change:
    """What balancing did to one cell, in billion CNY."""

    row: str
    column: str
    before: float
    after: float


def _cross_entropy(receivers: Floats, payers: Floats, values: Floats) -> Floats:
    """Return the flows closest to `values` with which every account receives what it pays.

        flow = value * exp(sign of value * (potential of receiver - potential of payer))

    So zeros and signs are kept. Accounts are numbered from 0, and Newton's method finds their
    potentials. A flow that no others can balance comes out as nearly 0.
    """
    ends = receivers.astype(int), payers.astype(int)
    size = max(end.max() for end in ends) + 1
    flows = values.copy()
    for _ in range(_MAX_ITERATIONS):
        signed, weights = np.zeros((size, size)), np.zeros((size, size))
        np.add.at(signed, ends, flows)
        np.add.at(weights, ends, np.abs(flows))
        weights += weights.T
        gaps = signed.sum(1) - signed.sum(0)
        if (np.abs(gaps) <= _TOLERANCE * weights.sum(1)).all():
            break
        step = np.linalg.lstsq(np.diag(weights.sum(1)) - weights, -gaps)[0]
        growth = np.sign(values) * (step[ends[0]] - step[ends[1]])
        flows = flows * np.exp(growth / max(1.0, np.abs(growth).max()))
    return flows


def balance_flows(
    flows: Mapping[Flow, float], *, name: str, merged: Collection[str] = ()
) -> dict[Flow, float]:
    """Return balanced flows, the `merged` accounts counting as one. Errors name the file `name`."""
    apart = dict.fromkeys(account for flow in flows for account in flow if account not in merged)
    number = dict.fromkeys(merged, len(apart)) | {account: n for n, account in enumerate(apart)}
    receivers, payers = np.array([[number[account] for account in flow] for flow in flows]).T
    values = _cross_entropy(receivers, payers, np.array(list(flows.values())))
    result = dict(zip(flows, values.tolist(), strict=True))
    if lost := [flow for flow in flows if abs(result[flow]) < _WIPED_OUT * abs(flows[flow])]:
        raise InputError(
            f"{name}: cannot be balanced, as nothing leads back from what {payer} pays "
            f"{receiver}. Is an account misspelt, or a flow left out?"
            for receiver, payer in lost[:_SHOWN]
        )
    return result


def ranked(changes: list[Change]) -> list[Change]:
    """Return the changes from the largest down, without those that are only rounding."""
    moved = [c for c in changes if abs(c.after - c.before) > 1e-11 * abs(c.before)]
    return sorted(moved, key=lambda change: -abs(change.after - change.before))


def summary(changes: list[Change], listed_in: str) -> Iterator[str]:
    """Yield the lines that tell the user the total change and the largest changes."""
    total = sum(abs(change.after - change.before) for change in changes)
    yield (
        f"Balancing changed {len(changes):,} cells by {total:,.3f} {BILLIONS} in all, as listed in "
        f"{listed_in}. The largest changes:"
    )
    for change in changes[:_SHOWN]:
        share = f" ({change.after / change.before - 1:+.2%})" if change.before else ""
        amounts = f"{change.before:,.3f} to {change.after:,.3f}{share}"
        yield f"  row {change.row}, column {change.column}: {amounts}"


def table_imbalances(table: InputOutput) -> Iterator[str]:
    """Describe each product whose uses or inputs differ from its output."""
    final = sum(getattr(table, use) for use in _USES)
    totals = {
        "uses less imports": table.intermediate.sum(1) + final - table.imports,
        "inputs": table.intermediate.sum(0) + table.value_added,
    }
    for name, total in totals.items():
        for product in np.flatnonzero(~np.isclose(total, table.output, rtol=_ROUNDING)):
            yield (
                f"product {product + 1} does not balance: its {name} are {total[product]:,.3f} "
                f"{BILLIONS} and its output {table.output[product]:,.3f}."
            )


def balance_table(table: InputOutput, name: str) -> tuple[InputOutput, list[Change]]:
    """Make each product's uses equal its inputs and imports. Return the table and the changes."""
    products = [f"product {position + 1}" for position in range(len(table.output))]
    cells: dict[str, list[Flow]] = {
        "intermediate": [(row, column) for row in products for column in products],
        **{use: [(row, use) for row in products] for use in _USES},
        **{cost: [(cost, column) for column in products] for cost in _COSTS},
    }
    before = {
        cell: float(value)
        for part, names in cells.items()
        for cell, value in zip(names, getattr(table, part).ravel(), strict=True)
    }
    after = balance_flows(before, name=name, merged=(*_USES, *_COSTS))
    parts = {
        part: np.reshape([after[cell] for cell in names], getattr(table, part).shape)
        for part, names in cells.items()
    }
    result = replace(table, **parts)  # type: ignore[arg-type]
    output = result.intermediate.sum(0) + result.value_added
    changes = [Change(*cell, before[cell], after[cell]) for cell in before]
    changes += map(Change, products, ["output"] * len(products), table.output, output)
    return replace(result, output=output), ranked(changes)
