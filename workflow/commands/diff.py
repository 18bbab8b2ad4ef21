"""Compare two output folders: which inputs differ, and which results moved."""

import argparse
from pathlib import Path

_SHOWN = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("first", type=Path, metavar="A")
    parser.add_argument("second", type=Path, metavar="B")
    parser.add_argument("--all", action="store_true", help=f"do not end a list at {_SHOWN}")


def main(arguments: argparse.Namespace) -> int:
    from ..difference import difference

    print(
        *difference(arguments.first, arguments.second, None if arguments.all else _SHOWN), sep="\n"
    )
    return 0
