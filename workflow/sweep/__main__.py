"""A member's job: run in the output folder, with the member's key."""

import faulthandler
import pickle
import shutil
import sys
import traceback
from pathlib import Path

from ...data.errors import InputError, SolveError
from ...data.files import replacing
from .. import startup
from ..outcome import exit_status, record_failure
from . import folder
from .case import Case
from .plan import Plan, fingerprint
from .records import BAD_VALUE, CONVERGED, INFEASIBLE, NOT_CONVERGED, Record


def main(key: str) -> int:
    """A member that has no solution is done. One that crashes is not, and says why in its log."""
    path = Path(folder.crash(key))
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8") as log:
        faulthandler.enable(log)
        try:
            _run(Plan.open(Path()), key)
        except (InputError, SolveError) as error:
            record_failure(Path(), error)
            return exit_status(error)
        except Exception as error:
            log.write(f"{type(error).__name__}: {error}\n\n{traceback.format_exc()}")
            return 1
        finally:
            faulthandler.disable()
    path.unlink()
    return 0


def _run(plan: Plan, key: str) -> None:
    """Raises InputError or SolveError only where the whole sweep cannot be published."""
    base, central = Case.of(plan.base), plan.members[0].key
    _require_unchanged(plan, base)
    start = Path(folder.start(central))
    record = _central(base, key, start) if key == central else _further(plan, base, key, start)
    _require_unchanged(plan, base)
    if record.status == CONVERGED:
        shutil.rmtree(folder.own_model(key), ignore_errors=True)
    record.write(Path(folder.record(key)))


def _require_unchanged(plan: Plan, base: Case) -> None:
    """Or else the record would be filed under the key of files that it did not rest on."""
    if fingerprint(base, plan.files) != plan.fingerprint:
        raise InputError("A table, scenario or source file changed during the sweep. Run it again.")


def _central(base: Case, key: str, start: Path) -> Record:
    from .member import assess, link_all  # here, so that a crash in an import is logged

    try:
        linked = link_all(base, None, Path(folder.own_model(key)), freeze_caps=False)
    except SolveError as error:
        raise SolveError(f"The central member failed, so no other was run. {error}") from None
    with replacing(start) as temporary:
        temporary.write_bytes(pickle.dumps(linked))
    return assess(base, linked)


def _further(plan: Plan, base: Case, key: str, start: Path) -> Record:
    from ...bottom_up.conflicts import InfeasibleError
    from ...linking.swapped import CommandError
    from .member import assess, link_all

    values = {member.key: member.values for member in plan.members}[key]
    central, own = pickle.loads(start.read_bytes()), Path(folder.own_model(key))
    try:
        case = base.varied(plan.sweep.inputs, values)
        linked = link_all(case, central, own, freeze_caps=plan.sweep.freeze_caps)
        return assess(case, linked)
    except InputError as error:
        return Record(status=BAD_VALUE, reason=str(error))
    except CommandError as error:  # it may be a licence or a full disk, so it is tried again
        raise ChildProcessError(error) from None
    except SolveError as error:
        status = INFEASIBLE if isinstance(error, InfeasibleError) else NOT_CONVERGED
        return Record(status=status, reason=str(error))


if __name__ == "__main__":
    startup.collect_less()
    startup.import_xarray()
    startup.import_pyomo()
    sys.exit(main(sys.argv[1]))
