"""Takes the economy's step in one round: from the energy model's hand-off to demands."""

from pathlib import Path

from ddplink.workflow.job import Job, logger, run_job

import pandas as pd

from ddplink.linking.handoff import KEY, read_table, write_table
from ddplink.workflow.rounds import link_of, reporting


def main(job: Job) -> None:
    gaps = [read_table(Path(file)) for file in job.input.earlier_gaps]
    if not gaps:
        logger.info("%s: linking the economy and the energy model", job.wildcards.scenario)
    link = link_of(job, Path(job.output.demands).parent)
    received = link.received(gaps)
    with reporting(job, link, gaps, f"round {job.wildcards.round}"):
        demands = link.economy_step(received)
    nothing = pd.DataFrame(columns=[*KEY, "value", "unit"])
    write_table(nothing if received is None else received, Path(job.output.received))
    write_table(demands, Path(job.output.demands))


if __name__ == "__main__":
    run_job(main, globals()["snakemake"])
