"""Runs one job: its output folder, MODULE.FUNCTION, then its arguments as JSON.

A last argument, a fingerprint of the job's files, only makes the command change with them.
"""

import json
import os
import sys
from importlib import import_module
from pathlib import Path

from ...data.errors import InputError, SolveError
from ..outcome import exit_status, record_failure, withdraw
from ..sources import Sources


def main() -> int:
    os.chdir(sys.argv[1])
    module, function = sys.argv[2].split(".")
    arguments = json.loads(sys.argv[3])
    if "sources" in arguments:
        arguments["sources"] = Sources.from_json(arguments["sources"])
    withdraw(Path())
    try:
        getattr(import_module(f".{module}", __package__), function)(**arguments)
    except (InputError, SolveError) as error:
        record_failure(Path(), error)
        return exit_status(error)
    return 0


if __name__ == "__main__":
    sys.exit(main())
