"""Solves the user's own model files on every linked scenario.

A model that has no solution does not stop the run.
"""

from functools import partial
from pathlib import Path

from ddplink.workflow.job import Job, logger, run_job

from ddplink.linking import own_models
from ddplink.workflow.outputs import layout, store


def main(job: Job) -> None:
    """Write `<model>/<scenario>.nc`, and the files for Dynare in `<model>/<scenario>/`."""
    logger.info("Solving your own model files")
    Path(job.output.folder).mkdir(parents=True, exist_ok=True)
    pathways = {name: store.read_pathway(job.out / name) for name in job.params.scenarios}
    reference = pathways[layout.REFERENCE]
    for name, settings in job.params.models.items():
        model, folder = own_models.OwnModel(**settings), Path(job.output.folder, name)
        for scenario, pathway in pathways.items():
            solve = partial(own_models.solve, name, model, pathway, reference, folder / scenario)
            store.write_attempt(f"models.{name}, {scenario},", solve, folder / f"{scenario}.nc")


if __name__ == "__main__":
    run_job(main, globals()["snakemake"])
