"""Solves the DSGE models on each policy. A model that has no solution does not stop the run."""

from functools import partial
from pathlib import Path

from ddplink.workflow.job import Job, logger, run_job

from ddplink.data.errors import InputError
from ddplink.linking import dsge as linked_dsge
from ddplink.top_down import dsge
from ddplink.workflow.outputs import layout, store


def main(job: Job) -> None:
    """Write `<scenario>/<model>.nc`, and the files for Dynare in `<scenario>/<model>/`."""
    logger.info("Solving the DSGE models on the linked pathways")
    inputs, folder = dsge.load(job.sources.folders("dsge")), Path(job.output.folder)
    folder.mkdir(parents=True, exist_ok=True)
    reference = store.read_pathway(job.out / layout.REFERENCE)
    if "economy" in reference.replaced:
        raise InputError("The linked DSGE models need the shipped economy, not a command's.")
    for name in (name for name in job.params.scenarios if name != layout.REFERENCE):
        pathway = store.read_pathway(job.out / name)
        for model in linked_dsge.MODELS:
            files = folder / name / model
            solve = partial(linked_dsge.solve, inputs, model, pathway, reference, save_in=files)
            store.write_attempt(
                f"DSGE, linked/{name}/{model},", solve, folder / name / f"{model}.nc"
            )


if __name__ == "__main__":
    run_job(main, globals()["snakemake"])
