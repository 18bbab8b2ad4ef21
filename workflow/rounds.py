"""What the scripts of a scenario's rounds share: the link that they take steps of."""

import pickle
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from ..bottom_up.solver.compiled import CompiledLP
from ..data.errors import InputError, SolveError
from ..linking import convergence
from ..linking.external import make_link
from ..linking.handoff import write_table
from ..linking.inputs import Inputs
from ..linking.scenario import Scenario
from ..linking.steps import Link
from .job import Job
from .outputs import layout, store


def read_inputs(path: str) -> Inputs:
    """Read the tables of both models and the link, as the rule `prepare` left them."""
    inputs: Inputs = pickle.loads(Path(path).read_bytes())
    return inputs


def link_of(job: Job, folder: Path) -> Link:
    """Set up the link of a job's scenario. A user's command would work in `folder`."""
    files, scenario = job.input.reference, Scenario(**job.params.scenario)
    reference = store.read_pathway(Path(files[0]).parent) if files else None
    inputs = read_inputs(job.input.tables)
    return make_link(inputs, scenario, reference, folder=folder, **job.params.options)


def lp_of(job: Job) -> Any:
    """Open the scenario's compiled LP. There is none beside a user's own energy model."""
    return CompiledLP.open(Path(job.input.lp)) if job.input.lp else None


@contextmanager
def reporting(job: Job, link: Link, gaps: Sequence[pd.DataFrame], when: str) -> Iterator[None]:
    """Say where a step failed, and keep the `gaps` of the rounds so far in convergence.csv."""
    try:
        with job.sources.naming(link.scenario.name, when):
            yield
    except (InputError, SolveError):
        tables = [link.reference.convergence] if link.reference else []
        if gaps:
            tables.append(convergence.summary(link.scenario.name, gaps))
            job.gaps = tables[-1].to_dict("records")  # type: ignore[assignment]
        if tables:
            write_table(pd.concat(tables), job.out / layout.CONVERGENCE)
        raise
