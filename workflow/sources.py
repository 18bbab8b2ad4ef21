"""Finds and reads a run's tables and scenarios: the shipped ones, under the user's folder."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ..data.cells import read_sheet
from ..data.errors import InputError, unknown
from ..data.figures import year_in
from ..data.folders import MODULES, SHIPPED, Folders, module_folders, table_files, unreadable_files
from ..data.settings import Override
from ..linking.scenario import Scenario
from .yaml_files import read_yaml, validated

SCENARIOS = "scenarios"
SHIPPED_SCENARIOS = Path(__file__).parent / SCENARIOS
_ADDED_TO = ("constraints", "overrides")
_TOP_DOWN = Path(__file__).parents[1] / "top_down"


@dataclass(frozen=True)
class Sources:
    overlay: Path | None = None
    overrides: Mapping[str, Override] = field(default_factory=dict)
    """By the place where each was written, in the order in which they apply."""

    def overrides_as_json(self) -> dict[str, Any]:
        return {
            place: override.model_dump(mode="json", exclude_defaults=True, exclude={"source"})
            for place, override in self.overrides.items()
        }

    def with_json(self, overrides: Mapping[str, Any]) -> "Sources":
        """With these in place of its own."""
        return replace(self, overrides={place: Override(**one) for place, one in overrides.items()})

    def with_overrides(self, place: str, overrides: Mapping[str, Override]) -> "Sources":
        named = {f"{place}.{name}": override for name, override in overrides.items()}
        return replace(self, overrides={**self.overrides, **named})

    def of(self, scenario: Scenario) -> "Sources":
        """With the scenario's own overrides, after the run's."""
        return self.with_overrides(f"scenario {scenario.name}, overrides", scenario.overrides)

    def within(self, *modules: str) -> "Sources":
        """Without the overrides of other modules' tables."""
        kept = {place: one for place, one in self.overrides.items() if one.module in modules}
        return replace(self, overrides=kept)

    def folders(self, module: str) -> Folders:
        changes = [one.change(place) for place, one in self.within(module).overrides.items()]
        return (*changes, *module_folders(module, self.overlay))

    def tables(self, *modules: str) -> list[Path]:
        """The tables and model files, with any that only look like tables, to be noticed."""
        files = []
        for module in modules:
            readable = table_files(self.folders(module))
            names = [path.name for path in readable]
            files += readable + unreadable_files(self.folders(module), names)
            for folder in (_TOP_DOWN / module / "models", *module_folders(module, self.overlay)):
                files += sorted(folder.rglob("*.mod"))
        return files

    def assumed_rows(self, module: str) -> tuple[int, int]:
        """How many rows of the tables in force are marked as assumptions, and of how many."""
        sources = []
        for path in table_files(self.folders(module)):
            sheet = read_sheet(path, ("value", "unit", "source"))
            dated = [name for name in sheet.header if year_in(name) or name == "value"]
            for cells in sheet.rows.values():
                row = dict(zip(sheet.header, cells, strict=False))
                figures = sum(bool(row.get(name)) for name in dated)  # years may be columns
                sources += [row.get("source", "").casefold()] * max(figures, 1)
        return sum(source.startswith("assumption") for source in sources), len(sources)

    def check_overlay(self) -> None:
        """A misplaced or misspelt folder must not leave the shipped tables silently in force."""
        if self.overlay is None:
            return
        if not self.overlay.is_dir():
            raise InputError(f"{self.overlay}: no such folder of tables.")
        expected = (*MODULES, SCENARIOS)
        tolerated = {*expected, *(path.name for path in SHIPPED.iterdir())}
        entries = [p for p in sorted(self.overlay.iterdir()) if not p.name.startswith((".", "~$"))]
        problems = [
            f"{self.overlay}: {unknown('folder', path.name, expected)}"
            for path in entries
            if path.is_dir() and path.name not in tolerated
        ] + [
            f"{path}: a table belongs in its module's folder: {', '.join(MODULES)}."
            for path in entries
            if path.suffix.lower() in (".csv", ".xlsx")
        ]
        problems += _passed_over(self.overlay / SCENARIOS)
        if not problems and not any(path.name in expected for path in entries):
            problems.append(f"{self.overlay}: has none of the folders {', '.join(expected)}.")
        if problems:
            raise InputError(problems)

    def scenario_files(self, name: str) -> list[Path]:
        """The scenario's file, then those of the scenarios it extends."""
        folders = [self.overlay / SCENARIOS] if self.overlay else []
        available = {
            path.stem: path
            for folder in (SHIPPED_SCENARIOS, *folders)
            for path in (*folder.glob("*.yml"), *folder.glob("*.yaml"))
        }
        files: list[Path] = []
        place, wanted = "run.scenarios", name
        while wanted:
            if wanted not in available:
                raise InputError(f"{place}: {unknown('scenario', wanted, available)}")
            if available[wanted] in files:
                raise InputError(f'{place}: "{wanted}" ends up extending itself.')
            files.append(available[wanted])
            place = f"{files[-1].name}, extends"
            wanted = str(read_yaml(files[-1]).get("extends") or "")
        return files

    def scenario(self, name: str) -> Scenario:
        """Its keys replace those of the one it extends. Constraints and overrides add to them."""
        content: dict[str, Any] = {}
        for path in reversed(self.scenario_files(name)):
            own = read_yaml(path)
            if not own:
                raise InputError(f"{path.name}: is empty. For no policy, give just a description.")
            own.pop("extends", None)
            own.setdefault("description", "")  # the other's would mislabel it
            if own.setdefault("name", path.stem) != path.stem:
                raise InputError(f"{path.name}, name: a scenario is named by its file.")
            scenario = validated(Scenario, own, path.name)
            added = {key: content.get(key, {}) | getattr(scenario, key) for key in _ADDED_TO}
            content |= {key: getattr(scenario, key) for key in own} | added
        return Scenario(**content)


def _passed_over(folder: Path) -> Iterator[str]:
    """Files that look meant as scenarios, and would leave another in force."""
    shipped = {path.stem.casefold(): path.stem for path in SHIPPED_SCENARIOS.iterdir()}
    for path in sorted(folder.glob("[!.~]*")):
        stem, _, suffix = path.name.partition(".")
        name, kinds = shipped.get(stem.casefold(), stem), suffix.lower().split(".")
        is_note = kinds == ["txt"] and name.casefold() not in shipped
        is_meant = set(kinds) <= {"yaml", "yml", "txt"} and not is_note
        if is_meant and path.name not in (f"{name}.yaml", f"{name}.yml"):
            yield f"{path}: is not read. Rename it {name}.yaml, or move it out of the folder."
        elif suffix == "yml" and path.with_suffix(".yaml").exists():
            yield f"{path}: is the same scenario as {name}.yaml beside it. Keep one."
