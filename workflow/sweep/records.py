"""What a member leaves: its results, or why it has none."""

from pathlib import Path

from pydantic import BaseModel

from ...data.files import replacing
from . import folder

CONVERGED, CRASHED = "converged", "crashed"
INFEASIBLE, NOT_CONVERGED, BAD_VALUE = "infeasible", "not converged", "bad value"


class Result(BaseModel):
    """Of one scenario."""

    rounds: int
    gap: float
    """The largest of the last round."""
    series: dict[str, tuple[str, list[float | None]]]
    """By IAMC variable, its unit and its value in each period."""
    idle_cap: list[int]
    """The periods in which the reference already lies within this scenario's cap."""


class Record(BaseModel):
    status: str
    reason: str = ""
    periods: list[int] = []
    results: dict[str, Result] = {}
    """By scenario: all of them, or none."""

    def write(self, path: Path) -> None:
        with replacing(path) as temporary:
            temporary.write_text(self.model_dump_json(), encoding="utf-8")

    def path(self, scenario: str, variable: str) -> list[float]:
        _, values = self.results[scenario].series[variable]
        return [float("nan") if value is None else value for value in values]


def read_record(out: Path, key: str) -> Record | None:
    """None for a member that has not been started."""
    if (path := out / folder.record(key)).is_file():
        return Record.model_validate_json(path.read_bytes())
    if not (log := out / folder.crash(key)).is_file():
        return None
    said = log.read_text(encoding="utf-8", errors="replace").strip()
    if not said:
        return Record(status=CRASHED, reason="Its process was killed, perhaps for memory or time.")
    return Record(status=CRASHED, reason=f"{said.splitlines()[0]} See {folder.crash(key)}.")
