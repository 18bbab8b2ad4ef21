"""Runs the energy model or the economy on its own, to compare with the linked result.

A model that has no solution alone is left out, and does not stop the run.
"""

from pathlib import Path

from ddplink.workflow.job import Job, logger, run_job

import xarray as xr

from ddplink.data.errors import InputError, SolveError
from ddplink.linking.alone import bottom_up_alone, top_down_alone
from ddplink.linking.scenario import Scenario
from ddplink.workflow.outputs import store
from ddplink.workflow.rounds import lp_of, read_inputs

_MODELS = {"bottom_up": "the energy model", "top_down": "the economy"}


def main(job: Job) -> None:
    scenario, path = Scenario(**job.params.scenario), Path(job.output.result)
    logger.info("%s: running %s alone", scenario.name, _MODELS[path.stem])

    def solve() -> xr.Dataset:
        reference = store.read_dataset(Path(job.input.reference)) if job.input.reference else None
        if reference is not None and "failure" in reference.attrs:
            raise SolveError("The reference has no solution.")
        inputs = read_inputs(job.input.tables)
        if path.stem == "bottom_up":
            return bottom_up_alone(inputs, lp_of(job), scenario, reference)
        linked = (job.input.linked, job.input.linked_reference)
        exchanges = [store.read_dataset(Path(file)) for file in linked]
        return top_down_alone(inputs.economy, scenario, reference, *exchanges)

    store.write_attempt(
        f"{scenario.name}, {path.stem.replace('_', '-')} alone,", solve, path, InputError
    )


if __name__ == "__main__":
    run_job(main, globals()["snakemake"])
