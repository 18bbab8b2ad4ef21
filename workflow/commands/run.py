"""Link the scenarios and write the report."""

import argparse
from typing import Any

from ...data.errors import InputError
from .. import SNAKEFILE, outcome
from ..launch import launch
from .settings import add_executor, add_settings, executor, settings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_settings(parser)
    parser.add_argument("--out", metavar="DIR", help="the output folder (default: results)")
    add_executor(parser)
    parser.add_argument("targets", nargs="*", metavar="TARGET", help="default: the report")


def main(arguments: argparse.Namespace) -> int:
    from ..config import configuration, output_folder
    from ..plan import Plan

    content: dict[Any, Any] = {"run": {"out": arguments.out}}
    try:
        content = settings(arguments)
        config = Plan(configuration(content)).config
    except InputError:
        outcome.mark_outdated(output_folder(content))
        raise
    resolved = config.model_dump(mode="json")
    return launch(SNAKEFILE, resolved, config.run.out, executor(arguments), arguments.targets)
