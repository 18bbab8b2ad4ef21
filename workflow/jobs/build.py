"""Compiles a scenario's LP: the one job that imports Pyomo."""

from pathlib import Path
from typing import Any

from ... import bottom_up
from ...bottom_up.build import build as build_program
from ...data.errors import SolveError
from ...linking.scenario import Scenario
from .. import layout
from ..scenario_lines import with_scenario_lines
from ..sources import Sources


def build(sources: Sources, options: dict[str, Any], scenario: dict[str, Any]) -> None:
    inputs = bottom_up.load(sources.folders("energy"), **options)
    try:
        with with_scenario_lines(sources, scenario["name"]):
            program = build_program(inputs, Scenario(**scenario).energy_policy())
    except SolveError as error:
        raise SolveError(f"{scenario['name']}: {error}") from None
    program.save(Path(layout.program(scenario["name"])))
