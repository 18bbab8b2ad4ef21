"""From a sweep's file and a configuration to a checked plan."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ...data.errors import InputError
from ...data.files import replacing
from ..config import configuration, merged
from ..manifest import InputFiles
from ..own_command import named_files
from ..provenance import file_hash, imported_files, package_versions
from . import design, folder
from .case import Case
from .definition import NAMES_A_FILE, Sweep
from .ignored import ignored
from .plan import CENTRAL, MODULES_READ, Member, Plan, digest, fingerprint

TOLERANCE = 0.01
"""Tighter than a run's, or members that start from the central one would stay too near it."""
_JOB = Path(__file__).with_name("__main__.py")
_NOT_RUN = {"run.alone": False, "run.macro": [], "report.compare": []}


def planned(sweep: Sweep, content: Mapping[Any, Any], file: Path) -> Plan:
    """`content` is the base configuration. Raises InputError."""
    defaults = merged({}, {"link.tolerance": TOLERANCE})
    config = configuration(merged(merged(defaults, content), _NOT_RUN) | {"models": {}})
    folder.refuse_a_run(config.run.out)
    config.sources.check_overlay()
    base = Case.of(config)
    manifest = InputFiles(config, base.scenarios).manifest()
    with _placed(file):
        if problems := [*sweep.design_faults(), *ignored(base, sweep.inputs)]:
            raise InputError(problems)
    files = [*imported_files(_JOB), *filter(None, [config.health.risk_curves])]
    files += [path for words in config.link.commands.values() for path in named_files(words)]
    curves = _swept_files(sweep)
    read = config.model_dump(mode="json", exclude={"run": {"out", "data"}, "sfc": True})
    central = digest([read, fingerprint(base, files), package_versions()])
    _check_once(base, sweep, file, digest([central, sweep.model_dump_json(), curves]))

    members = [Member(name=CENTRAL, key=central, values={})]
    for number, values in enumerate(design.members(sweep), 1):
        members.append(
            Member(name=str(number), key=_key(central, sweep, values, curves), values=values)
        )
    files += map(Path, curves)
    return Plan(
        sweep=sweep,
        base=config,
        members=members,
        files=files,
        fingerprint=fingerprint(base, files),
        manifest=_manifest(manifest, sweep, file, curves),
    )


def _key(central: str, sweep: Sweep, values: Mapping[str, Any], curves: Mapping[str, str]) -> str:
    """A member does not rest on its number, nor on what other members there are."""
    changes = [
        [name, one.scenario, one.setting, one.override(values[name]), curves.get(str(values[name]))]
        for name, one in sweep.inputs.items()
    ]
    return digest([central, sweep.freeze_caps, changes])


def _swept_files(sweep: Sweep) -> dict[str, str]:
    """The hash of each file that an input names."""
    named = (one.levels.given for one in sweep.inputs.values() if one.setting == NAMES_A_FILE)
    paths = [Path(str(name)) for names in named for name in names]
    return {str(path): file_hash(path) for path in paths if path.is_file()}


def _check_once(base: Case, sweep: Sweep, file: Path, key: str) -> None:
    passed = base.config.run.out / folder.CHECKED
    if passed.is_file() and passed.read_text() == key:
        return
    from ..check import check  # they import every model
    from .check import check_inputs

    check(base.config)
    with _placed(file):
        check_inputs(base, sweep.inputs)
    try:
        with replacing(passed) as temporary:
            temporary.write_text(key)
    except OSError as error:
        out = base.config.run.out
        raise InputError(f"{out}: cannot be the output folder: {error.strerror}.") from None


def _manifest(
    of_run: dict[str, Any], sweep: Sweep, file: Path, curves: Mapping[str, str]
) -> dict[str, Any]:
    folders = (*MODULES_READ, "scenarios", "risk_curves", "economy_command", "energy_command")
    read = {name: one for name, one in of_run["inputs"].items() if name.split("/")[0] in folders}
    own = {f"risk_curves/{path}": sha256 for path, sha256 in curves.items()}
    own[f"sweep/{file.name}"] = file_hash(file)
    return of_run | {
        "inputs": read | {name: {"sha256": sha, "shipped": False} for name, sha in own.items()},
        "sweep": sweep.model_dump(mode="json", exclude_unset=True, exclude={"configuration"})
        | {"freeze_caps": sweep.freeze_caps},
    }


@contextmanager
def _placed(file: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{file.name}, {problem}" for problem in error.problems) from None
