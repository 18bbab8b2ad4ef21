"""The `ddplink` command."""

import argparse
import sys
import tempfile
import traceback
from collections.abc import Sequence
from contextlib import suppress
from importlib import metadata
from pathlib import Path

from ...data.errors import InputError, SolveError
from .. import collect_garbage_rarely
from ..outputs.status import Failure
from .commands import COMMANDS

_STATUSES = "Exit status: 0 done, 1 crashed, 2 bad input, 3 infeasible or not converged."
_INTERRUPTED = 130


def program() -> int:
    """Run the command in a process of its own."""
    collect_garbage_rarely()
    return main()


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command with these arguments, and return its exit status."""
    arguments = _parser().parse_args(argv)
    try:
        return int(arguments.command(arguments))
    except KeyboardInterrupt:
        return _INTERRUPTED
    except Exception as error:
        is_expected = isinstance(error, InputError | SolveError)
        failure = Failure.of(error, None if is_expected else _keep_traceback())
        print(failure.message, file=sys.stderr)
        return failure.status


def _keep_traceback() -> Path | None:
    """Write the traceback of a crash to a new file, if there is room, and return its path."""
    with suppress(OSError):
        with tempfile.NamedTemporaryFile(prefix="ddplink-", suffix=".log", delete=False) as log:
            log.write(traceback.format_exc().encode(errors="replace"))
        return Path(log.name)
    return None


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="ddplink", description=_STATUSES, allow_abbrev=False)
    parser.add_argument("--version", action="version", version=metadata.version("ddplink"))
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command, add_arguments in COMMANDS:
        name, summary = command.__name__, command.__doc__
        added = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        added.set_defaults(command=command)
        add_arguments(added)
    return parser
