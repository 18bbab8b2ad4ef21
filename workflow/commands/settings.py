"""The flags that several commands share: the configuration, and where jobs run."""

import argparse
from pathlib import Path
from typing import Any

from ..launch import Executor


def add_settings(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--config", type=Path, metavar="FILE", help="a YAML configuration")
    parser.add_argument("--data", metavar="DIR", help="tables that replace shipped ones")
    parser.add_argument(
        "--set", action="append", default=[], metavar="KEY=VALUE", help="one setting"
    )


def settings(arguments: argparse.Namespace) -> dict[Any, Any]:
    from ..config import gather, merged

    flags = {f"run.{name}": getattr(arguments, name, None) for name in ("data", "out")}
    given = {key: value for key, value in flags.items() if value is not None}
    return merged(gather(arguments.config, arguments.set), given)


def add_executor(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--cores", type=_positive, metavar="N", help="default: all")
    parser.add_argument("--profile", metavar="NAME", help="slurm, or a Snakemake profile's folder")


def executor(arguments: argparse.Namespace) -> Executor:
    return Executor(arguments.cores, arguments.profile)


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f'"{text}" is not a whole number above 0')
    return int(text)
