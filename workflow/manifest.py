"""The files that a run reads, and the manifest that records them."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ..data.files import replacing
from ..data.folders import MODULES, SHIPPED
from ..linking import own_models
from ..linking.scenario import Scenario
from . import layout
from .config import Config
from .own_command import named_files
from .provenance import ROOT, content_hash, file_hash, package_versions

_EVERYTHING = (*MODULES, layout.OWN)
"""The user's model files count as a module that has no tables."""
_SHIPPED_IN = (SHIPPED, ROOT / "workflow", ROOT / "top_down")


class InputFiles:
    """Raises InputError if a model file that the configuration names cannot be read."""

    def __init__(self, config: Config, scenarios: Mapping[str, Scenario]) -> None:
        self._config, self._scenarios = config, scenarios
        self._model_files = {name: own_models.files(m) for name, m in config.models.items()}

    def of(self, modules: Sequence[str]) -> list[Path]:
        """Some modules' tables, with the files that the configuration names for them."""
        tables = self._config.sources.tables(*(name for name in modules if name in MODULES))
        return list(dict.fromkeys([*tables, *self._named(modules)]))

    def manifest(self) -> dict[str, Any]:
        return {
            "format_version": layout.FORMAT_VERSION,
            "replaced": list(self._config.link.commands),
            "configuration": self._config.model_dump(mode="json", exclude={"run": {"out"}}),
            "scenarios": {name: s.model_dump(mode="json") for name, s in self._scenarios.items()},
            "inputs": {
                name: {"sha256": file_hash(path), "shipped": _is_shipped(name, path)}
                for name, path in self._by_name().items()
            },
            "versions": package_versions(),
        }

    def keep_copies(self, out: Path) -> None:
        """Of the user's tables, so that `ddplink diff` can name rows after they are edited."""
        copies = {
            out / layout.kept_input(file_hash(path), name): path
            for name, path in self._by_name().items()
            if name.partition("/")[0] in MODULES and not _is_shipped(name, path)
        }
        for stale in set((out / layout.KEPT_INPUTS).glob("*")) - set(copies):
            stale.unlink()
        for copy in (copy for copy in copies if not copy.is_file()):
            with replacing(copy) as temporary:
                temporary.write_bytes(copies[copy].read_bytes())

    def _by_name(self) -> dict[str, Path]:
        sources, named = self._config.sources, self._named(_EVERYTHING)
        scenarios = [file for name in self._scenarios for file in sources.scenario_files(name)]
        paths = (*self.of(_EVERYTHING), *scenarios)
        return {named.get(path) or self._name(path): path for path in paths}

    def _name(self, path: Path) -> str:
        roots = (self._config.run.data, *_SHIPPED_IN)
        root = next(root for root in roots if root and path.is_relative_to(root))
        return path.relative_to(root).as_posix()

    def _named(self, modules: Sequence[str]) -> dict[Path, str]:
        """The user's files outside the folder of tables, with their names in the manifest."""
        config, files = self._config, {}
        if "health" in modules and (curves := config.health.risk_curves):
            files[curves] = f"risk_curves/{curves.name}"
        for side, words in config.link.commands.items() if "link" in modules else ():
            for number, path in enumerate(named_files(words), 1):
                files[path] = f"{side}_command/{number}/{path.name}"
        for name, paths in self._model_files.items() if layout.OWN in modules else ():
            for number, path in enumerate(paths, 1):
                files[path] = f"models/{name}/{number}/{path.name}"
        if "report" in modules:
            for number, path in enumerate(config.report.compare, 1):
                files[path] = f"compare/{number}/{path.name}"
        return files


def _is_shipped(name: str, path: Path) -> bool:
    """An untouched copy counts."""
    originals = (root / name for root in _SHIPPED_IN)
    return any(one.is_file() and content_hash(one) == content_hash(path) for one in originals)
