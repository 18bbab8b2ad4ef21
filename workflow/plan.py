"""What the Snakefile needs to know about a run: its scenarios, and each job's files and command.

Snakemake reruns a job when its inputs or params change. It cannot see what a job imports or which
settings it reads, so every rule declares both through a Plan.

The user's files are in the params by name and content, and are not inputs. So a copy of a table
reruns nothing wherever it lies, and nor does its date matter: Snakemake fails a job whose input is
dated in the future, as a file from another time zone may be.
"""

import csv
import hashlib
import json
import re
import shlex
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import IO, Any, NoReturn

from ..data.errors import InputError
from ..data.folders import MODULES
from ..linking.scenario import LINKED_MODULES
from ..linking.settings import LEAST_ROUNDS, effective_tolerance
from . import layout, outcome
from .anchoring import anchored_to
from .config import Config, configuration, merged, nested, output_folder
from .lock import BusyError, locked_log
from .manifest import InputFiles
from .provenance import ROOT, fingerprint, imported_files, package_versions
from .sources import Sources
from .yaml_files import read_yaml

_JOBS = ROOT / "workflow" / "jobs"

Wildcards = Any


class Plan:
    """`prefix` leads from the working folder to the output folder; blank if they are one."""

    def __init__(self, config: Config, prefix: str = "") -> None:
        self.config, self.prefix = config, prefix
        outcome.refuse_a_sweep(config.run.out)
        self.sources = config.sources
        self.sources.check_overlay()
        self.scenarios = {name: self.sources.scenario(name) for name in config.run.scenarios}
        self.scenario_pattern = "|".join(map(re.escape, self.scenarios))
        self.files = InputFiles(config, self.scenarios)
        self._records_begun = (Path.cwd() if prefix else Path()) / layout.RECORDS_BEGUN
        self._lock: IO[bytes] | None = None

    @classmethod
    def from_snakemake(cls, content: Mapping[str, Any], workflow: Any) -> "Plan":
        """Stops with the problems, and no traceback, if the configuration or a scenario is bad."""
        try:
            if workflow.modifier.is_main_snakefile():
                for file in map(Path, reversed(workflow.overwrite_configfiles or ())):
                    # Snakemake's own reading lets a repeated key pass.
                    written = nested(read_yaml(file), file.name)
                    content = anchored_to(file, written, merged({}, content))
                if workflow.overwrite_workdir is None:
                    return cls(configuration(content))
                return cls(configuration(content), output_folder(content).as_posix())
            prefix = output_folder(content).as_posix()
            content = merged(content, {"run.out": str(workflow.modifier.modify_path(prefix))})
            plan = cls(configuration(content), prefix)
            if workflow.is_main_process:  # a module's onstart is never called
                plan.check()
            return plan
        except InputError as error:
            outcome.mark_outdated(output_folder(content))
            _stop(error)

    def start(self) -> None:
        """Before the first job of a run that has work to do."""
        out = self.config.run.out
        try:
            self._lock = locked_log(out)
            outcome.withdraw(out)
            self.check()
        except BusyError as error:
            _stop(error)
        except InputError as error:
            outcome.record_failure(out, error)
            raise SystemExit(1) from None

    def check(self) -> None:
        """Validate every input, unless these very ones have passed before."""
        manifest, passed = self.manifest(), self.config.run.out / layout.CHECKED
        del manifest["configuration"]["health"]["vsl"]
        key = hashlib.sha256(json.dumps(manifest).encode()).hexdigest()
        if not passed.is_file() or passed.read_text() != key:
            from .check import check  # it imports every model

            check(self.config)
            passed.parent.mkdir(parents=True, exist_ok=True)
            passed.write_text(key)
            (self.config.run.out / layout.LOG).touch()
        self.files.keep_copies(self.config.run.out)

    def runner(self, wildcards: Wildcards, threads: int) -> str:
        """How a job's command starts. Where things lie is no reason to rerun it.

        Snakemake does not track a param that takes the `threads`.
        """
        run, python = self.config.run, [sys.executable, "-P", "-m", "ddplink.workflow.jobs"]
        return shlex.join([*python, str(run.out) if self.prefix else ".", str(run.data or "")])

    def at(self, *names: str) -> list[str]:
        """Files of the output folder, as Snakemake knows them."""
        return [Path(self.prefix, name).as_posix() for name in names]

    def inputs(self, job_module: str, *modules: str) -> Callable[[Wildcards], list[str]]:
        """The source files behind a job, and the shipped tables of some modules."""
        tables = Sources().tables(*(module for module in modules if module in MODULES))
        return _literal([*_source_files(job_module), *tables, self._records_begun])

    def begin_records(self) -> None:
        """In Snakemake's working folder. Without its records it sees no change in a job's params.

        So every job takes as input a file that is kept beside them, and is new when they are.
        """
        try:
            if not self._records_begun.exists():
                self._records_begun.parent.mkdir(exist_ok=True)
                self._records_begun.touch()
        except OSError as error:
            _stop(InputError(f"{Path.cwd()}: cannot be worked in: {error.strerror}."))

    def code(self, job_module: str) -> str:
        """A fingerprint of the source files behind a job."""
        return fingerprint(_source_files(job_module))

    def report_files(self) -> Callable[[Wildcards], list[str]]:
        files = sorted((ROOT / "workflow" / "report").iterdir())
        return _literal([path for path in files if path.suffix in (".html", ".css", ".js")])

    def job(self, name: str, *modules: str, **arguments: Any) -> Callable[[Wildcards], str]:
        """The runner's arguments for a job, given the modules whose tables it depends on.

        An argument may be a function of the wildcards, and `sources=True` stands for the job's own.
        They end in all else that it rests on, so they change with it whatever the files' dates.
        """
        tabled = [module for module in modules if module in MODULES]
        basis = {
            "files": fingerprint([*_source_files(name.partition(".")[0]), *self.files.of(modules)]),
            "modules": tabled,
            "tables": fingerprint(self.sources.tables(*tabled)),
            "options": [self.options(module) for module in modules],
            "versions": " ".join(package_versions().values()),
        }

        def command(wildcards: Wildcards) -> str:
            given = {key: v(wildcards) if callable(v) else v for key, v in arguments.items()}
            overrides = self.overrides(getattr(wildcards, "scenario", None), *modules)
            given |= {"sources": overrides} if "sources" in given else {}
            parts = (given, basis | {"overrides": overrides})
            return shlex.join([name, *map(json.dumps, parts)])

        return command

    def overrides(self, scenario: str | None, *modules: str) -> dict[str, Any]:
        """Of some modules' tables: the run's, and any of the scenario's own."""
        sources = self.sources.of(self.scenarios[scenario]) if scenario else self.sources
        return sources.within(*modules).overrides_as_json()

    def prepared(self, scenario: str) -> str:
        """The file of a scenario's inputs, which is the reference's if its overrides are too."""
        own, reference = (
            list(self.overrides(name, *LINKED_MODULES).values())
            for name in (scenario, layout.REFERENCE)
        )
        return layout.prepared(layout.REFERENCE if own == reference else scenario)

    def options(self, module: str) -> dict[str, Any]:
        """The settings that every job on a module's tables depends on."""
        return {
            "energy": self.config.energy.model_dump(),
            "cge": self.config.economy.model_dump(exclude_none=True),
            "link": self.config.link.model_dump(
                exclude={"tolerance", "max_rounds"}, exclude_none=True
            ),
        }.get(module, {})

    def yardstick(self, wildcards: Wildcards) -> list[Any]:
        """The settings behind the linked reference, for a scenario that is measured against it."""
        if wildcards.scenario == layout.REFERENCE:
            return []
        tolerance = effective_tolerance(self.config.link.tolerance, is_reference=True)
        overrides = self.overrides(layout.REFERENCE, *LINKED_MODULES)
        return [self._policy(layout.REFERENCE), json.dumps(overrides), tolerance]

    def policy(self, wildcards: Wildcards) -> dict[str, Any]:
        return self._policy(wildcards.scenario)

    def _policy(self, scenario: str) -> dict[str, Any]:
        """All of a scenario that affects a result, once its tables are read."""
        return self.scenarios[scenario].model_dump(
            mode="json", exclude={"description", "overrides"}
        )

    def constraints(self, wildcards: Wildcards) -> dict[str, Any]:
        """All of a scenario that is compiled into its LP."""
        scenario = self.scenarios[wildcards.scenario]
        whole = dict.fromkeys(
            ("name", "constraints", "covers_process_co2", "covered_sectors"), True
        )
        return scenario.model_dump(mode="json", include=whole | {"co2_cap": {"cumulative": True}})

    def has_converged(self, scenario: str, number: int) -> bool:
        """As `convergence.has_converged`, but Snakemake need not wait for pandas."""
        path = self.config.run.out / layout.in_round(scenario, number, layout.GAPS)
        is_reference = scenario == layout.REFERENCE
        tolerance = effective_tolerance(self.config.link.tolerance, is_reference=is_reference)
        with path.open(encoding="utf-8", newline="") as file:
            gaps = (float(row["gap"] or "nan") for row in csv.DictReader(file))
            return number >= LEAST_ROUNDS and all(gap <= tolerance for gap in gaps)

    def manifest(self) -> dict[str, Any]:
        return self.files.manifest()


def _stop(error: InputError) -> NoReturn:
    print(error, file=sys.stderr)
    raise SystemExit(1) from None


def _source_files(job_module: str) -> list[Path]:
    return imported_files(_JOBS / f"{job_module}.py")


def _literal(paths: Sequence[Path]) -> Callable[[Wildcards], list[str]]:
    """As a function, so that Snakemake takes no braces in a path for a wildcard."""
    return lambda _: [str(path) for path in paths]
