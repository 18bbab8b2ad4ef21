"""Solve a model written in Dynare's .mod language."""

import argparse
import sys
from pathlib import Path

from ...data.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE.mod")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR")
    parser.add_argument(
        "-D",
        "--define",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="a macro variable: a number, true, false, an array, or a string in double quotes",
    )


def main(arguments: argparse.Namespace) -> int:
    from ...top_down.dynare import load
    from ...top_down.dynare.language.macros import read_defines
    from ...top_down.dynare.outputs import remove_results, write_results

    try:
        remove_results(arguments.out)
        results = load(arguments.file, defines=read_defines(arguments.define)).run()
        for note in results.notes:
            print(note, file=sys.stderr)
        if not results.found:
            raise InputError(
                f"{arguments.file.name}: the file asks for no result. "
                "Add steady, stoch_simul(order=1) or perfect_foresight_solver."
            )
        written = write_results(results, arguments.out)
    except OSError as error:
        raise InputError(f"{error.filename or arguments.out}: {error.strerror}.") from None
    print(f"Wrote {', '.join(path.name for path in written)} to {arguments.out}")
    return 0
