"""Solves the DSGE models as published. A model that has no solution does not stop the run."""

from functools import partial
from pathlib import Path

from ddplink.workflow.job import Job, logger, run_job

from ddplink.top_down import dsge
from ddplink.workflow.outputs import store


def main(job: Job) -> None:
    """Write `<model>.nc`, and the files for Dynare in `<model>/`."""
    logger.info("Solving the DSGE models as published")
    inputs, folder = dsge.load(job.sources.folders("dsge")), Path(job.output.folder)
    for model in dsge.MODELS:
        solve = partial(dsge.solve, inputs, model, save_in=folder / model)
        store.write_attempt(f"DSGE, published/{model},", solve, folder / f"{model}.nc")


if __name__ == "__main__":
    run_job(main, globals()["snakemake"])
