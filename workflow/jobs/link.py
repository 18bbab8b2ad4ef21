"""The link's steps as jobs."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from ...bottom_up.program import Program
from ...data.errors import InputError, SolveError
from ...linking import convergence
from ...linking.handoff import KEY, read_table, write_table
from ...linking.scenario import Scenario
from ...linking.steps import Link
from ...linking.swapped import CommandError, SwappedLink
from .. import layout, store
from ..loading import load_linked, read_prepared, write_prepared
from ..scenario_lines import with_scenario_lines
from ..sources import Sources


def prepare(sources: Sources, energy: dict[str, Any], closure: dict[str, str], path: str) -> None:
    write_prepared(load_linked(sources, energy, closure), path)


def economy(number: int, **linked: Any) -> None:
    link = _link(number, **linked)
    records = _records(link, number - 1)
    received = link.received(records)
    with _reporting(link, records, f"{link.scenario.name}, round {number}: "):
        handoff = link.economy_step(received)
    nothing = pd.DataFrame(columns=[*KEY, "value", "unit"])
    write_table(nothing if received is None else received, _path(link, number, layout.RECEIVED))
    write_table(handoff, _path(link, number, layout.FROM_ECONOMY))


def energy(sources: Sources, number: int, **linked: Any) -> None:
    link = _link(number, **linked)
    name = link.scenario.name
    table = read_table(_path(link, number, layout.RECEIVED))
    received = None if table.empty else table
    from_economy = read_table(_path(link, number, layout.FROM_ECONOMY))
    start = store.read_dataset(_path(link, number - 1, layout.ENERGY)) if number > 1 else None
    program = _program(link)
    records = _records(link, number - 1)
    with _reporting(link, records, f"{name}, round {number}: "), with_scenario_lines(sources, name):
        result, from_energy = link.energy_step(program, received, from_economy, start)
    record = convergence.compare(received, from_economy, from_energy, earlier=records)
    store.write_dataset(result, _path(link, number, layout.ENERGY))
    write_table(from_energy, _path(link, number, layout.FROM_ENERGY))
    write_table(record, _path(link, number, layout.GAPS))
    print(convergence.progress_line(name, number, record), flush=True)


def settle(tolerance: float, max_rounds: int, **linked: Any) -> None:
    link = _link(layout.LAST_SOLVE, **linked)
    name = link.scenario.name
    Path(layout.rounds_done(name)).unlink()  # Snakemake would keep it if this job failed
    records: list[pd.DataFrame] = []
    for number in range(1, max_rounds + 1):
        if not _path(link, number, layout.GAPS).exists():
            raise SolveError(f"{name}: an interrupted run left round {number} undone. Run again.")
        records.append(read_table(_path(link, number, layout.GAPS)))
        if convergence.has_converged(number, records[-1], link.tolerance(tolerance)):
            break
    _clear_earlier_runs(link, len(records))
    last = store.read_dataset(_path(link, len(records), layout.ENERGY))
    with _reporting(link, records), _after_the_rounds(name, len(records)):
        pathway = link.settle(_program(link), last, records, tolerance)
    store.write_pathway(pathway, Path(name))


def _link(
    round_: int | str, prepared: str, scenario: dict[str, Any], options: dict[str, Any]
) -> Link:
    is_reference = scenario["name"] == layout.REFERENCE
    reference = None if is_reference else store.read_pathway(Path(layout.REFERENCE))
    linked = (read_prepared(prepared), Scenario(**scenario), reference)
    if not any(key.endswith("_command") for key in options):
        return Link(*linked, **options)
    return SwappedLink(
        *linked, **options, folder=Path(layout.rounds(scenario["name"]), str(round_))
    )


def _program(link: Link) -> Any:
    """The compiled LP, or None beside the user's own energy model."""
    if isinstance(link, SwappedLink) and link.energy_command:
        return None
    return Program.open(Path(layout.program(link.scenario.name)))


def _clear_earlier_runs(link: Link, count: int) -> None:
    """They may have taken more rounds, or had a command where this one has none."""
    rounds = Path(layout.rounds(link.scenario.name))
    for folder in rounds.iterdir():
        if folder.name == layout.LAST_SOLVE or (folder.name.isdigit() and int(folder.name) > count):
            shutil.rmtree(folder)
    for side in ("economy", "energy"):
        if not getattr(link, f"{side}_command", None):
            for folder in rounds.glob(f"*/own_{side}"):
                shutil.rmtree(folder)


def _path(link: Link, number: int, file: str) -> Path:
    return Path(layout.in_round(link.scenario.name, number, file))


def _records(link: Link, count: int) -> list[pd.DataFrame]:
    return [read_table(_path(link, number, layout.GAPS)) for number in range(1, count + 1)]


@contextmanager
def _reporting(link: Link, records: list[pd.DataFrame], place: str = "") -> Iterator[None]:
    """On failure, say where, and keep the gaps of the rounds so far in convergence.csv."""
    try:
        yield
    except (InputError, SolveError) as error:
        tables = [link.reference.convergence] if link.reference else []
        tables += [convergence.summary(link.scenario.name, records)] if records else []
        if tables:
            write_table(pd.concat(tables), Path(layout.CONVERGENCE))
        kind = InputError if isinstance(error, InputError) else SolveError
        raise kind(f"{place}{error}") from None


@contextmanager
def _after_the_rounds(scenario: str, count: int) -> Iterator[None]:
    """A command's failure does not name its scenario, as the link's own do."""
    try:
        yield
    except (InputError, CommandError) as error:
        raise type(error)(f"{scenario}, after round {count}: {error}") from None
