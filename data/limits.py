"""The largest files that are read. docs/data.md states each limit."""

from pathlib import Path

TABLE_BYTES = 100_000_000
"""Of a file, and of a workbook once it is unpacked."""
ROWS = 1_048_576
COLUMNS = 2_000
CELL_CHARACTERS = 32_767
WORKBOOK_CELLS = 10_000_000
HEADER_ROW = 100
YAML_BYTES = 1_000_000
YAML_DEPTH = 30
YAML_VALUES = 100_000


class TooLargeError(ValueError):
    """A file is beyond a limit."""


def beyond(limit: int, what: str, subject: str = "") -> TooLargeError:
    return TooLargeError(f"{subject} has more than the limit of {limit:,} {what}.".lstrip())


def content_of(path: Path, most_bytes: int) -> bytes:
    if path.stat().st_size <= most_bytes:
        with path.open("rb") as stream:  # a pipe has no size
            content = stream.read(most_bytes + 1)
        if len(content) <= most_bytes:
            return content
    raise beyond(most_bytes, "bytes")
