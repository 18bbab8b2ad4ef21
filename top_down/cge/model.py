"""The equations of one year, compiled once and moved from each equilibrium to the next."""

import math
import pickle
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

import casadi

from ...data.errors import SolveError
from .accounts import Array
from .benchmark import Benchmark
from .equilibrium import Economy
from .newton import Compiled, System
from .paths import base_year
from .policy import Policy
from .results import Reported, coordinates, reported
from .variables import Given, Unknowns

_MAIN = "main"
_NARROW_BAND = 1.001


@lru_cache(maxsize=4)
def _compiled(benchmark: bytes) -> tuple[System, Compiled, dict[str, Reported]]:
    """Kept by the content of the benchmark, as each round of a link has the same equations."""
    base = pickle.loads(benchmark)
    unknowns, unknown_vector = Unknowns.base_year(len(base.inputs.sectors)).symbolic()
    given, given_vector = base_year(base, Policy()).symbolic()
    economy = Economy(base, unknowns, given)
    equations = economy.equations()
    names = [
        name if residual.numel() == 1 else f"{name}, {base.inputs.sectors[row]}"
        for name, residual in equations.items()
        for row in range(residual.numel())
    ]
    system = System(unknown_vector, given_vector, list(equations.values()), names)
    layout = reported(economy)
    report = casadi.veccat(*(item.expression for item in layout.values()))
    return system, Compiled(unknown_vector, given_vector, casadi.densify(report)), layout


class Model:
    """Starts at the base year, which `first` must reproduce, and keeps its last solutions.

    Each track has its own, so that a capped year starts from the last capped one.
    """

    def __init__(self, base: Benchmark, first: Given) -> None:
        start = Unknowns.base_year(len(base.inputs.sectors))
        self._system, self._report, self.layout = _compiled(pickle.dumps(base))
        self._labels = coordinates(base.inputs)
        self._coupled = base.coupled
        self._last = {_MAIN: (start.vector(), first)}

    def solve(
        self, given: Given, track: str = _MAIN, *, in_one_stride: bool = False
    ) -> dict[str, Array]:
        solution, start = self._last.get(track, self._last[_MAIN])
        try:
            solution = self._system.follow(solution, start.vector(), given.vector(), in_one_stride)
        except SolveError:
            detour = self._by_world_prices(solution, start, given) if self._coupled else None
            if detour is None:
                raise
            solution = detour
        self._last[track] = solution, given
        return self._unpack(self._report(solution, given.vector()))

    def restart(self, track: str) -> None:
        """Let a track start again from the main one."""
        self._last.pop(track, None)

    def _by_world_prices(self, solution: Array, start: Given, end: Given) -> Array | None:
        """Hold fuels at their world prices on the way, and free them at the end.

        A fixed cost can make a fuel dearer, its output smaller and so the fuel dearer again, until
        its price jumps to the edge of its band. The straight path cannot follow a jump.
        """
        held = [replace(given, fuel_price_band=_NARROW_BAND) for given in (start, end)]
        with suppress(SolveError):
            for origin, goal in pairwise([start, *held, end]):
                solution = self._system.follow(solution, origin.vector(), goal.vector())
            return solution
        return None

    def _unpack(self, values: Array) -> dict[str, Array]:
        results, start = {}, 0
        for name, item in self.layout.items():
            shape = [len(self._labels[dimension]) for dimension in item.dimensions]
            end = start + math.prod(shape)
            results[name], start = values[start:end].reshape(shape, order="F"), end
        return results
