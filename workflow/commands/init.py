"""Write a configuration, tables and scenarios, ready to edit."""

import argparse
import shlex
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR")
    parser.add_argument("--xlsx", action="store_true", help="write the tables as workbooks")


def main(arguments: argparse.Namespace) -> int:
    from ..starter import CONFIGURATION, write_starter

    write_starter(arguments.folder, as_workbooks=arguments.xlsx)
    config = str(arguments.folder / CONFIGURATION)
    print(f"Edit {config} and the tables beside it. Then:")
    for command in ("check", "run"):
        print(" ", shlex.join(["ddplink", command, "--config", config]))
    return 0
