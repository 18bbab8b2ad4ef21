"""A year's energy from source to use, in flows that balance at every node.

The energy system has loops, such as electricity to hydrogen and back. To draw it without them, each
carrier is traced to its sources: a technology's outputs share its inputs by their energy content.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import xarray as xr

from ..iamc.rows import OTHER, Values

LOSSES, AMBIENT, RETURNED = "Losses and own use", "Ambient heat", "By-products"
SOURCE, CARRIER, USE = range(3)
_PJ_PER_EJ = 1e3
_NEGLIGIBLE = 1e-6


class Node(NamedTuple):
    stage: int
    name: str


def energy_flows(energy: xr.Dataset, year: int) -> dict[tuple[Node, Node], float]:
    """In EJ/yr. What flows into a carrier includes all that is lost in making it."""
    carriers = energy[["input", "output"]].sel(year=year)
    carriers = carriers.isel(commodity=energy["kind"].values == "energy")
    used, made = (
        carriers[name].transpose("commodity", "technology").to_numpy() / _PJ_PER_EJ
        for name in ("input", "output")
    )
    is_user = carriers["role"].values == "end_use"
    sources = _sources(carriers, used, made)
    content = _content(used * ~is_user, made, np.array(list(sources.values())))
    labels = [label.partition("|")[0] or OTHER for label in carriers["commodity_label"].values]
    sectors = [label.rpartition("|")[2] or OTHER for label in carriers["sector_label"].values]
    flows: dict[tuple[Node, Node], float] = defaultdict(float)
    losses = Node(USE, LOSSES)
    for name, supplied in sources.items():  # less, below, what reaches a carrier
        flows[Node(SOURCE, name), losses] = supplied.sum()
    origins = [Node(SOURCE, name) for name in sources]
    for commodity, user in zip(*np.nonzero(used * is_user), strict=True):
        carrier, delivered = Node(CARRIER, labels[commodity]), float(used[commodity, user])
        flows[carrier, Node(USE, sectors[user])] += delivered
        flows[carrier, losses] += delivered * (content[commodity].sum() - 1)
        for origin, per_unit in zip(origins, content[commodity].tolist(), strict=True):
            flows[origin, carrier] += delivered * per_unit
            flows[origin, losses] -= delivered * per_unit
    return {ends: float(value) for ends, value in flows.items() if value > _NEGLIGIBLE}


def _sources(carriers: xr.Dataset, used: Values, made: Values) -> dict[str, Values]:
    """For each source, the energy that each technology brings into the system."""
    is_main = (carriers["commodity"] == carriers["main_output"]).transpose("commodity", ...).values
    primary = (made * is_main).sum(axis=0) * carriers["role"].isin(["domestic", "import"]).values
    is_user = carriers["role"].values == "end_use"
    gained = np.fmax(made.sum(axis=0) - used.sum(axis=0) - primary, 0.0)

    def parts() -> Iterator[tuple[str, Values]]:
        labels = carriers["technology_label"].values
        yield from ((label or OTHER, primary * (labels == label)) for label in np.unique(labels))
        yield from ((AMBIENT, gained * ~is_user), (RETURNED, made.sum(axis=0) * is_user))

    sources: dict[str, Values] = {}
    for name, supplied in parts():
        sources[str(name)] = sources.get(name, 0.0) + supplied
    return sources


def _content(used: Values, made: Values, supplied: Values) -> Values:
    """Each source's energy in a unit of each commodity.

    production * content = shares @ (supplied + used' @ content)
    """
    total, production = made.sum(axis=0), made.sum(axis=1)
    shares = made / np.where(total > 0, total, 1.0)
    scale = np.where(production > 0, production, 1.0)[:, None]
    matrix = np.eye(len(production)) - shares @ used.T / scale
    return np.asarray(np.linalg.lstsq(matrix, shares @ supplied.T / scale)[0], dtype=float)
