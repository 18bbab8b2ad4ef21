"""Runs one job: its output folder, the user's tables or "", MODULE.FUNCTION, and arguments as JSON.

A last argument holds all else that the job rests on, so that the command changes with it.
"""

import json
import os
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

from ...data.errors import InputError, SolveError
from .. import startup
from ..outcome import exit_status, record_failure, withdraw
from ..provenance import fingerprint
from ..sources import Sources


def run(overlay: str, job: str, given: str, basis: str) -> int:
    """The exit status of a job in the working folder."""
    module, function = job.split(".")
    arguments, sources = json.loads(given), Sources(Path(overlay) if overlay else None)
    if "sources" in arguments:
        arguments["sources"] = sources.with_json(arguments["sources"])
    withdraw(Path())
    try:
        getattr(import_module(f".{module}", __package__), function)(**arguments)
        _require_unchanged(sources, json.loads(basis))
    except (InputError, SolveError) as error:
        record_failure(Path(), error)
        return exit_status(error)
    return 0


def _require_unchanged(sources: Sources, basis: dict[str, Any]) -> None:
    """Or else the result would be filed under tables that it does not rest on."""
    modules = basis["modules"]
    if fingerprint(sources.tables(*modules)) != basis["tables"]:
        raise InputError(f"A table of {' or '.join(modules)} changed during the run. Run it again.")


if __name__ == "__main__":
    startup.collect_less()
    if sys.argv[3].startswith("build."):
        startup.import_pyomo()
    else:
        startup.import_xarray()
    os.chdir(sys.argv[1])
    sys.exit(run(*sys.argv[2:]))
