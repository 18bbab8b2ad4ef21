"""Reads the tables of both models and of the link once, for all of a scenario's rounds."""

import pickle
from pathlib import Path

from ddplink.workflow.job import Job, run_job

from ddplink.data.files import replacing


def main(job: Job) -> None:
    inputs = job.sources.load_linked(job.params.energy, job.params.closure)
    with replacing(Path(job.output.tables)) as temporary:
        temporary.write_bytes(pickle.dumps(inputs))


if __name__ == "__main__":
    run_job(main, globals()["snakemake"])
