"""The `ddplink` command. Exit status: 0 done, 2 bad input, 3 infeasible or not converged."""

import argparse
import sys
from collections.abc import Sequence
from importlib import metadata

from ..data.errors import InputError, SolveError
from . import outcome, startup
from .commands import check, diff, init, mod, osemosys, run, sam, sweep

_COMMANDS = (init, check, run, diff, sweep, sam, osemosys, mod)
_INTERRUPTED = 130


def program() -> int:
    startup.collect_less()
    return main()


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(argv)
    try:
        return int(arguments.command(arguments))
    except (InputError, SolveError) as error:
        print(error, file=sys.stderr)
        return outcome.exit_status(error)
    except KeyboardInterrupt:
        return _INTERRUPTED


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="ddplink", description=__doc__, allow_abbrev=False)
    parser.add_argument("--version", action="version", version=metadata.version("ddplink"))
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in _COMMANDS:
        name, summary = module.__name__.rpartition(".")[2], module.__doc__
        added = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        added.set_defaults(command=module.main)
        module.add_arguments(added)
    return parser
