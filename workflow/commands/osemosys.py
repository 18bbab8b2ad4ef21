"""Solve an OSeMOSYS model, given as otoole's folder of CSV files, with the energy model."""

import argparse
from pathlib import Path

from .. import startup


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", type=Path, metavar="DIR", help="a defaults.csv beside it is used")
    add("--out", type=Path, metavar="DIR", help="for the translated tables and the results")


def main(arguments: argparse.Namespace) -> int:
    from ...bottom_up import osemosys
    from ...bottom_up.osemosys.defaults import defaults_file

    startup.import_pyomo()
    defaults = defaults_file(arguments.folder)
    solution = osemosys.solve(arguments.folder, arguments.out)
    print("defaults:", defaults if defaults.is_file() else "otoole's")
    for region, cost in solution.costs.items() if len(solution.costs) > 1 else ():
        print(f"cost of {region}: {cost:#.12g}")
    if arguments.out:
        print("results:", arguments.out)
    print(f"objective: {solution.objective:#.12g}")
    return 0
