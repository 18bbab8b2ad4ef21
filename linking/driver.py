"""The link in one process, for notebooks and sweeps."""

import logging
from typing import get_args

import pandas as pd
import xarray as xr

from ..bottom_up.program import Program
from ..data.errors import InputError, unknown
from . import convergence
from .check import check_overrides, check_scenario
from .inputs import Inputs
from .pathway import Pathway
from .scenario import Scenario
from .settings import DEFAULT_MAX_ROUNDS, DEFAULT_TOLERANCE, Method, Start
from .steps import Link

_log = logging.getLogger("ddplink")


def link(
    inputs: Inputs,
    scenario: Scenario,
    reference: Pathway | None = None,
    *,
    tolerance: float = DEFAULT_TOLERANCE,
    max_rounds: int = DEFAULT_MAX_ROUNDS,
    method: Method = "anderson",
    start: Start = "reference",
) -> Pathway:
    """Run the two models in turn until they agree. Raises SolveError if they do not.

    Link the reference first, without `reference`, and pass its result with every other scenario.
    The keyword arguments are the settings under `link`, which docs/running.md describes.
    """
    from ..bottom_up.build import build  # Pyomo is slow to import

    check_scenario(inputs.energy, scenario, is_reference=reference is None)
    check_overrides(inputs, scenario)
    for name, choice, choices in (("method", method, Method), ("start", start, Start)):
        if choice not in get_args(choices):
            raise InputError(unknown(name, choice, get_args(choices)))
    steps = Link(inputs, scenario, reference, method, start)
    return converge(steps, build(inputs.energy, scenario.energy_policy()), tolerance, max_rounds)


def converge(steps: Link, program: Program, tolerance: float, max_rounds: int) -> Pathway:
    energy: xr.Dataset | None = None
    records: list[pd.DataFrame] = []
    while True:
        received = steps.received(records)
        from_economy = steps.economy_step(received)
        energy, from_energy = steps.energy_step(program, received, from_economy, energy)
        records.append(convergence.compare(received, from_economy, from_energy, earlier=records))
        _log.info(convergence.progress_line(steps.scenario.name, len(records), records[-1]))
        agreed = convergence.has_converged(len(records), records[-1], steps.tolerance(tolerance))
        if agreed or len(records) >= max_rounds:
            return steps.settle(program, energy, records, tolerance)
