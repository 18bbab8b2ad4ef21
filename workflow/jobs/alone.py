"""Each model on its own. These are comparisons, so one with no solution does not stop the run."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import xarray as xr

from ...bottom_up.program import Program
from ...data.errors import InputError, SolveError
from ...linking.alone import bottom_up_alone, top_down_alone
from ...linking.scenario import Scenario
from .. import layout, store
from ..loading import load_economy, read_prepared
from ..sources import Sources
from .attempt import attempt


def bottom_up(prepared: str, scenario: dict[str, Any]) -> None:
    inputs, policy = read_prepared(prepared), Scenario(**scenario)
    program = Program.open(Path(layout.program(policy.name)))
    _run(policy.name, "bottom_up", lambda ref: bottom_up_alone(inputs, program, policy, ref))


def top_down(sources: Sources, closure: dict[str, str], scenario: dict[str, Any]) -> None:
    inputs, policy = load_economy(sources, closure), Scenario(**scenario)
    names = (policy.name, layout.REFERENCE)
    linked = [store.read_dataset(Path(layout.exchange(name))) for name in names]
    _run(policy.name, "top_down", lambda ref: top_down_alone(inputs, policy, ref, *linked))


def _run(scenario: str, model: str, solve: Callable[[xr.Dataset | None], xr.Dataset]) -> None:
    def against_reference() -> xr.Dataset:
        if scenario == layout.REFERENCE:
            return solve(None)
        reference = store.read_dataset(Path(layout.alone(layout.REFERENCE, model)))
        if "failure" in reference.attrs:
            raise SolveError("The reference has no solution.")
        return solve(reference)

    what = f"{scenario}, {model.replace('_', '-')} alone,"
    attempt(what, against_reference, Path(layout.alone(scenario, model)), InputError)
