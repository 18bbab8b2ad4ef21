"""Runs one job: its output folder, MODULE.FUNCTION, then its arguments as JSON.

A last argument, a fingerprint of the job's files, only makes the command change with them.
"""

import json
import os
import sys
from importlib import import_module
from pathlib import Path

from ...data.errors import InputError, SolveError
from .. import startup
from ..outcome import exit_status, record_failure, withdraw


def run(job: str, given: str) -> int:
    """The exit status of a job in the working folder."""
    module, function = job.split(".")
    arguments = json.loads(given)
    if "sources" in arguments:
        from ..sources import Sources

        arguments["sources"] = Sources.from_json(arguments["sources"])
    withdraw(Path())
    try:
        getattr(import_module(f".{module}", __package__), function)(**arguments)
    except (InputError, SolveError) as error:
        record_failure(Path(), error)
        return exit_status(error)
    return 0


if __name__ == "__main__":
    startup.collect_less()
    if sys.argv[2].startswith("build."):
        startup.import_pyomo()
    else:
        startup.import_xarray()
    os.chdir(sys.argv[1])
    sys.exit(run(*sys.argv[2:4]))
