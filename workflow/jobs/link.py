"""The link's steps as jobs."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from ...bottom_up.program import Program
from ...data.errors import SolveError
from ...linking import convergence
from ...linking.handoff import KEY, read_table, write_table
from ...linking.scenario import Scenario
from ...linking.steps import Link
from .. import layout, store
from ..loading import load_linked, read_prepared, write_prepared
from ..scenario_lines import with_scenario_lines
from ..sources import Sources


def prepare(sources: Sources, energy: dict[str, Any], closure: dict[str, str], path: str) -> None:
    write_prepared(load_linked(sources, energy, closure), path)


def economy(number: int, **linked: Any) -> None:
    link = _link(**linked)
    records = _records(link, number - 1)
    received = link.received(records)
    with _reporting(link, records, f"{link.scenario.name}, round {number}: "):
        handoff = link.economy_step(received)
    nothing = pd.DataFrame(columns=[*KEY, "value", "unit"])
    write_table(nothing if received is None else received, _path(link, number, layout.RECEIVED))
    write_table(handoff, _path(link, number, layout.FROM_ECONOMY))


def energy(sources: Sources, number: int, **linked: Any) -> None:
    link = _link(**linked)
    name = link.scenario.name
    table = read_table(_path(link, number, layout.RECEIVED))
    received = None if table.empty else table
    from_economy = read_table(_path(link, number, layout.FROM_ECONOMY))
    start = store.read_dataset(_path(link, number - 1, layout.ENERGY)) if number > 1 else None
    program = Program.open(Path(layout.program(name)))
    records = _records(link, number - 1)
    with _reporting(link, records, f"{name}, round {number}: "), with_scenario_lines(sources, name):
        result, from_energy = link.energy_step(program, received, from_economy, start)
    record = convergence.compare(received, from_economy, from_energy, earlier=records)
    store.write_dataset(result, _path(link, number, layout.ENERGY))
    write_table(from_energy, _path(link, number, layout.FROM_ENERGY))
    write_table(record, _path(link, number, layout.GAPS))
    print(convergence.progress_line(name, number, record), flush=True)


def settle(tolerance: float, max_rounds: int, **linked: Any) -> None:
    link = _link(**linked)
    name = link.scenario.name
    Path(layout.rounds_done(name)).unlink()  # Snakemake would keep it if this job failed
    records: list[pd.DataFrame] = []
    for number in range(1, max_rounds + 1):
        if not _path(link, number, layout.GAPS).exists():
            raise SolveError(f"{name}: an interrupted run left round {number} undone. Run again.")
        records.append(read_table(_path(link, number, layout.GAPS)))
        if convergence.has_converged(number, records[-1], link.tolerance(tolerance)):
            break
    for folder in Path(layout.rounds(name)).iterdir():  # an earlier run may have taken longer
        if folder.name.isdigit() and int(folder.name) > len(records):
            shutil.rmtree(folder)
    last = store.read_dataset(_path(link, len(records), layout.ENERGY))
    with _reporting(link, records):
        pathway = link.settle(Program.open(Path(layout.program(name))), last, records, tolerance)
    store.write_pathway(pathway, Path(name))


def _link(prepared: str, scenario: dict[str, Any], options: dict[str, Any]) -> Link:
    is_reference = scenario["name"] == layout.REFERENCE
    reference = None if is_reference else store.read_pathway(Path(layout.REFERENCE))
    return Link(read_prepared(prepared), Scenario(**scenario), reference, **options)


def _path(link: Link, number: int, file: str) -> Path:
    return Path(layout.in_round(link.scenario.name, number, file))


def _records(link: Link, count: int) -> list[pd.DataFrame]:
    return [read_table(_path(link, number, layout.GAPS)) for number in range(1, count + 1)]


@contextmanager
def _reporting(link: Link, records: list[pd.DataFrame], place: str = "") -> Iterator[None]:
    """On failure, say where, and keep the gaps of the rounds so far in convergence.csv."""
    try:
        yield
    except SolveError as error:
        tables = [link.reference.convergence] if link.reference else []
        tables += [convergence.summary(link.scenario.name, records)] if records else []
        if tables:
            write_table(pd.concat(tables), Path(layout.CONVERGENCE))
        raise SolveError(f"{place}{error}") from None
