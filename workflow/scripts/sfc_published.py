"""Solves the published experiments of the stock-flow consistent models."""

from pathlib import Path

from ddplink.workflow.job import Job, logger, run_job

import xarray as xr

from ddplink.top_down import sfc
from ddplink.workflow.outputs import store


def main(job: Job) -> None:
    """Write `<model>/<experiment>.nc`, and beside it the file for Dynare."""
    logger.info("Solving the stock-flow consistent models as published")
    inputs, horizon = sfc.load(job.sources.folders("sfc")), job.params.horizon
    for model in inputs.models:
        experiments = inputs.models[model].experiments
        results: dict[str | None, xr.Dataset] = {}
        for name in sorted(experiments, key=lambda name: experiments[name].baseline is not None):
            baseline = results.get(experiments[name].baseline)
            file = Path(job.output.folder, model, f"{name}.mod")
            results[name] = sfc.solve(
                inputs, model, name, horizon=horizon, reference=baseline, save_as=file
            )
            store.write_dataset(results[name], file.with_suffix(".nc"))


if __name__ == "__main__":
    run_job(main, globals()["snakemake"])
