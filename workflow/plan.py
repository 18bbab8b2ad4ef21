"""What the Snakefile needs to know about a run: its scenarios, and each job's files and command.

Snakemake reruns a job when its inputs or params change. It cannot see what a job imports or which
settings it reads, so every rule declares both through a Plan.
"""

import json
import re
import shlex
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from ..data.errors import InputError
from ..data.folders import MODULES, SHIPPED
from ..linking.convergence import effective_tolerance, has_converged
from ..linking.handoff import read_table
from . import layout, outcome
from .check import check
from .config import Config, configuration, gather, output_folder
from .provenance import ROOT, file_hash, fingerprint, imported_files, package_versions
from .sources import Sources
from .store import FORMAT_VERSION

_JOBS = ROOT / "workflow" / "jobs"

Wildcards = Any


class Plan:
    runner = shlex.join([sys.executable, "-P", "-m", "ddplink.workflow.jobs"])

    def __init__(self, config: Config) -> None:
        self.config = config
        self.sources = Sources(config.run.data)
        self.sources.check_overlay()
        self.data = config.run.data and str(config.run.data)
        self.scenarios = {name: self.sources.scenario(name) for name in config.run.scenarios}
        self.scenario_pattern = "|".join(map(re.escape, self.scenarios))

    @classmethod
    def from_snakemake(cls, content: Mapping[str, Any], files: Sequence[str | Path]) -> "Plan":
        """Stops with the problems, and no traceback, if the configuration or a scenario is bad."""
        try:
            for file in files or ():  # Snakemake's own reading lets a repeated key pass
                gather(Path(file))
            return cls(configuration(content))
        except InputError as error:
            outcome.mark_outdated(output_folder(content))
            print(error, file=sys.stderr)
            raise SystemExit(1) from None

    def start(self) -> None:
        """Before the first job of a run that has work to do."""
        out = self.config.run.out
        outcome.mark_outdated(out)
        try:
            check(self.config)
        except InputError as error:
            outcome.record_failure(out, error)
            raise SystemExit(1) from None

    def inputs(self, job_module: str, *modules: str) -> Callable[[Wildcards], list[str]]:
        """The source files behind a job, and the tables of some modules."""
        return _literal(self._files(job_module, modules))

    def _files(self, job_module: str, modules: Sequence[str]) -> list[Path]:
        return [*imported_files(_JOBS / f"{job_module}.py"), *self._tables(modules)]

    def _tables(self, modules: Sequence[str]) -> list[Path]:
        """With the files that the configuration names for them."""
        return [*self.sources.tables(*modules), *self._named_files(modules)]

    def _named_files(self, modules: Sequence[str] = MODULES) -> dict[Path, str]:
        """The user's files outside the folder of tables, with their names in the manifest."""
        files = {}
        if "health" in modules and (curves := self.config.health.risk_curves):
            files[curves] = f"risk_curves/{curves.name}"
        if "report" in modules:
            for number, path in enumerate(self.config.report.compare, 1):
                files[path] = f"compare/{number}/{path.name}"
        return files

    def report_files(self) -> Callable[[Wildcards], list[str]]:
        files = sorted((ROOT / "workflow" / "report").iterdir())
        return _literal([path for path in files if path.suffix in (".html", ".css", ".js")])

    def job(self, name: str, *modules: str, **arguments: Any) -> Callable[[Wildcards], str]:
        """The runner's arguments for a job, given the modules whose tables it depends on.

        An argument may be a function of the wildcards. They end in a fingerprint of the tables,
        their options and the source files, so they change with their content whatever their dates.
        """
        content = fingerprint(self._files(name.partition(".")[0], modules))
        content += "".join(json.dumps(self.options(module)) for module in modules)

        def command(wildcards: Wildcards) -> str:
            given = {key: v(wildcards) if callable(v) else v for key, v in arguments.items()}
            return shlex.join([name, json.dumps(given), content])

        return command

    def options(self, module: str) -> dict[str, Any]:
        """The settings that every job on a module's tables depends on."""
        return {
            "energy": self.config.energy.model_dump(),
            "cge": self.config.economy.model_dump(exclude_none=True),
            "link": self.config.link.model_dump(include={"method", "start"}),
        }.get(module, {})

    def yardstick(self, wildcards: Wildcards) -> list[Any]:
        """The settings behind the linked reference, for a scenario that is measured against it."""
        if wildcards.scenario == layout.REFERENCE:
            return []
        tolerance = effective_tolerance(self.config.link.tolerance, is_reference=True)
        return [self._policy(layout.REFERENCE), tolerance]

    def policy(self, wildcards: Wildcards) -> dict[str, Any]:
        return self._policy(wildcards.scenario)

    def _policy(self, scenario: str) -> dict[str, Any]:
        """All of a scenario that affects a result."""
        return self.scenarios[scenario].model_dump(mode="json", exclude={"description"})

    def constraints(self, wildcards: Wildcards) -> dict[str, Any]:
        """All of a scenario that is compiled into its LP."""
        scenario = self.scenarios[wildcards.scenario]
        whole = dict.fromkeys(
            ("name", "constraints", "covers_process_co2", "covered_sectors"), True
        )
        return scenario.model_dump(mode="json", include=whole | {"co2_cap": {"cumulative": True}})

    def has_converged(self, scenario: str, number: int) -> bool:
        record = read_table(self.config.run.out / layout.in_round(scenario, number, layout.GAPS))
        is_reference = scenario == layout.REFERENCE
        tolerance = effective_tolerance(self.config.link.tolerance, is_reference=is_reference)
        return has_converged(number, record, tolerance)

    def manifest(self) -> dict[str, Any]:
        scenario_files = [f for name in self.scenarios for f in self.sources.scenario_files(name)]
        return {
            "format_version": FORMAT_VERSION,
            "configuration": self.config.model_dump(mode="json", exclude={"run": {"out"}}),
            "scenarios": {name: s.model_dump(mode="json") for name, s in self.scenarios.items()},
            "inputs": {
                self._input_name(path): {
                    "sha256": file_hash(path),
                    "shipped": self._is_shipped(path),
                }
                for path in (*self._tables(MODULES), *scenario_files)
            },
            "versions": package_versions(),
        }

    def _is_shipped(self, path: Path) -> bool:
        if path in self._named_files():
            return False
        return not (self.config.run.data and path.is_relative_to(self.config.run.data))

    def _input_name(self, path: Path) -> str:
        if name := self._named_files().get(path):
            return name
        roots = (self.config.run.data, SHIPPED, ROOT / "workflow", ROOT / "top_down")
        root = next(root for root in roots if root and path.is_relative_to(root))
        return path.relative_to(root).as_posix()


def _literal(paths: Sequence[Path]) -> Callable[[Wildcards], list[str]]:
    """As a function, so that Snakemake takes no braces in a path for a wildcard."""
    return lambda _: [str(path) for path in paths]
