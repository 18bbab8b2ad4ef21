"""Takes the energy model's step in one round, and measures how far the two models differ."""

from pathlib import Path

from ddplink.workflow.job import Job, logger, run_job

from ddplink.linking import convergence
from ddplink.linking.handoff import read_table, write_table
from ddplink.workflow.outputs import store
from ddplink.workflow.rounds import link_of, lp_of, reporting


def main(job: Job) -> None:
    link, number = link_of(job, Path(job.output.gaps).parent), int(job.wildcards.round)
    earlier = [read_table(Path(file)) for file in job.input.earlier_gaps]
    table, demands = read_table(Path(job.input.received)), read_table(Path(job.input.demands))
    received = None if table.empty else table
    start = store.read_dataset(Path(job.input.start)) if job.input.start else None
    with reporting(job, link, earlier, f"round {number}"):
        result, handoff = link.energy_step(lp_of(job), received, demands, start)
    gaps = convergence.compare(received, demands, handoff, earlier=earlier)
    store.write_dataset(result, Path(job.output.result))
    write_table(handoff, Path(job.output.handoff))
    write_table(gaps, Path(job.output.gaps))
    logger.info(convergence.progress_line(link.scenario.name, number, gaps))


if __name__ == "__main__":
    run_job(main, globals()["snakemake"])
