"""Values the health gained in every linked scenario, against the reference."""

import json
from pathlib import Path

from ddplink.workflow.job import Job, logger, run_job

from ddplink import health
from ddplink.linking import health_path
from ddplink.workflow.outputs import layout, store


def main(job: Job) -> None:
    """Write each scenario's `health.nc`. Its own overrides value its reference path too."""
    logger.info("Valuing the effects on health")
    settings = dict(job.params.settings)
    curves = settings.pop("risk_curves")
    reference = store.read_pathway(job.out / layout.REFERENCE)
    loaded: dict[str, health.Inputs] = {}
    for (name, overrides), file in zip(job.params.overrides.items(), job.output, strict=True):
        if (key := json.dumps(overrides)) not in loaded:
            folders = job.sources.with_json(overrides).folders("health")
            loaded[key] = health.load(folders, risk_curves=curves)
        inputs = loaded[key]
        pathway = reference if name == layout.REFERENCE else store.read_pathway(job.out / name)
        own, usual = (health_path(one, inputs.pollutants) for one in (pathway, reference))
        result = health.solve(inputs, own, usual, **settings)
        store.write_dataset(result.assign_coords(sector_label=own["sector_label"]), Path(file))


if __name__ == "__main__":
    run_job(main, globals()["snakemake"])
