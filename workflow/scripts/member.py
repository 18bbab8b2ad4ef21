"""Runs one member of a sweep. If it crashes, the first line of its log says why."""

import faulthandler
import sys
import traceback
from pathlib import Path

from ddplink.data.errors import InputError, SolveError
from ddplink.workflow import collect_garbage_rarely
from ddplink.workflow.outputs.status import CRASHED, Failure


def main(key: str, log: Path) -> int:
    """Run the member in the working folder, and return the exit status."""
    with log.open("w", encoding="utf-8") as file:
        faulthandler.enable(file)
        try:
            from ddplink.workflow.sweep.member import run_member  # a crash in it is logged too
            from ddplink.workflow.sweep.plan import Plan

            run_member(Plan.open(Path()), key)
        except (InputError, SolveError) as error:
            failure = Failure.of(error)
            failure.record(Path())
            return failure.status
        except Exception as error:
            file.write(f"{type(error).__name__}: {error}\n\n{traceback.format_exc()}")
            return CRASHED
        finally:
            faulthandler.disable()
    log.unlink()
    return 0


if __name__ == "__main__":
    collect_garbage_rarely()
    snakemake = globals()["snakemake"]
    sys.exit(main(snakemake.params.key, Path(snakemake.log[0])))
