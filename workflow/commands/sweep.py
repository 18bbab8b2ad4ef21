"""Link the scenarios again for each member of a grid or a Latin hypercube of inputs."""

import argparse
from pathlib import Path

from ..launch import launch
from ..sweep import SNAKEFILE, folder
from .settings import add_executor, add_settings, executor, settings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="the sweep, in YAML")
    add_settings(parser)
    parser.add_argument("--out", metavar="DIR", help=f"the output folder ({folder.DEFAULT})")
    add_executor(parser)


def main(arguments: argparse.Namespace) -> int:
    from ..config import gather, merged, output_folder
    from ..sweep.definition import read_sweep
    from ..sweep.planning import planned
    from ..sweep.progress import showing_progress

    content = merged({}, {"run.out": arguments.out or folder.DEFAULT})
    try:
        sweep = read_sweep(arguments.file)
        flags = settings(argparse.Namespace(**vars(arguments) | {"config": None}))
        for layer in (gather(arguments.config), sweep.configuration, flags):
            content = merged(content, layer)
    finally:
        folder.mark_outdated(output_folder(content))
    where = executor(arguments)
    plan = planned(sweep, content, arguments.file)
    with showing_progress(plan):
        return launch(SNAKEFILE, plan.to_json(), plan.base.run.out, where, flags=["--keep-going"])
