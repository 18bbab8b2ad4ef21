"""Writes the files that users publish."""

import json
from pathlib import Path

from ddplink.workflow.job import Job, logger, run_job

import pandas as pd

from ddplink.data.files import replacing
from ddplink.linking.handoff import write_table
from ddplink.workflow.outputs import layout, status
from ddplink.workflow.outputs.iamc import headline_lines, iamc_table, write_workbook
from ddplink.workflow.outputs.results import read_results
from ddplink.workflow.report import render


def main(job: Job) -> None:
    logger.info("Writing the report")
    manifest = job.params.manifest
    results = read_results(job.out, manifest)
    iamc = iamc_table(results)
    gaps = [scenario.linked.convergence for scenario in results.scenarios.values()]
    gaps += [pd.DataFrame(rows) for rows in job.params.missing_gaps if rows]
    texts = {
        job.out / layout.HEADLINE: "".join(f"{line}\n" for line in headline_lines(iamc)),
        Path(job.output.report): render(results, iamc),
        Path(job.output.manifest): json.dumps(manifest, indent=2, ensure_ascii=False) + "\n",
    }
    write_table(iamc, Path(job.output.iamc))
    write_workbook(iamc, Path(job.output.workbook), manifest.get("missing"))
    write_table(pd.concat(gaps), Path(job.output.convergence))
    for path, text in texts.items():
        with replacing(path) as temporary:
            temporary.write_text(text, encoding="utf-8")
    status.remove_outdated(job.out)


if __name__ == "__main__":
    run_job(main, globals()["snakemake"])
