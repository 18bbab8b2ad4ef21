"""Each member's value of each input."""

from itertools import product
from typing import Any

from .definition import GRID, Sweep


def members(sweep: Sweep) -> list[dict[str, Any]]:
    """In a grid the last input changes fastest."""
    levels = [one.levels for one in sweep.inputs.values()]
    if sweep.design == GRID:
        rows = list(product(*(one.given for one in levels)))
    else:
        rows = [
            tuple(one.at(share) for one, share in zip(levels, shares, strict=True))
            for shares in _hypercube(sweep)
        ]
    return [dict(zip(sweep.inputs, row, strict=True)) for row in rows]


def _hypercube(sweep: Sweep) -> list[list[float]]:
    """Of the many hypercubes, one that fills the space evenly: its inputs hardly correlate."""
    from scipy.stats import qmc  # slow to import

    sampler = qmc.LatinHypercube(len(sweep.inputs), optimization="random-cd", rng=sweep.seed)
    return list(sampler.random(sweep.members).tolist())
