"""Runs one job: its output folder, the user's tables or "", MODULE.FUNCTION, and arguments as JSON.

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
from ..sources import Sources


def run(overlay: str, job: str, given: str) -> int:
    """The exit status of a job in the working folder."""
    module, function = job.split(".")
    arguments = json.loads(given)
    if "sources" in arguments:
        sources = Sources(Path(overlay) if overlay else None)
        arguments["sources"] = sources.with_json(arguments["sources"])
    withdraw(Path())
    try:
        getattr(import_module(f".{module}", __package__), function)(**arguments)
    except (InputError, SolveError) as error:
        record_failure(Path(), error)
        return exit_status(error)
    return 0


if __name__ == "__main__":
    startup.collect_less()
    if sys.argv[3].startswith("build."):
        startup.import_pyomo()
    else:
        startup.import_xarray()
    os.chdir(sys.argv[1])
    sys.exit(run(*sys.argv[2:5]))
