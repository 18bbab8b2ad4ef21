"""Points the limits of an infeasible energy model at the scenario lines that set them."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..bottom_up.conflicts import Conflict, InfeasibleError
from ..linking.scenario import CO2
from .sources import Sources
from .yaml_files import line_of

_KEYS = {
    "emission_budget": ("co2_cap", "cumulative"),
    "emission_tax": ("carbon_tax",),
    "follows": ("same_as_reference_until",),
}


@contextmanager
def with_scenario_lines(sources: Sources, scenario: str) -> Iterator[None]:
    try:
        yield
    except InfeasibleError as error:
        files = sources.scenario_files(scenario)
        raise error.located(lambda conflict: _place(files, _keys(conflict))) from None


def _keys(conflict: Conflict) -> tuple[str, ...]:
    if conflict.kind == "scenario_constraint":
        return ("constraints", conflict.name)
    if conflict.kind == "emission_balance":
        return ("co2_cap",) if conflict.name == CO2 else ("pollutant_caps", conflict.name)
    return _KEYS.get(conflict.kind, ())


def _place(files: list[Path], keys: tuple[str, ...]) -> str:
    """A scenario's own file comes before those that it extends."""
    lines = ((path, line_of(path, keys)) for path in files)
    return next((f"{path.name}, line {line}" for path, line in lines if line), "")
