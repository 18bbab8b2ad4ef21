"""Sweeps: the link run again for each member of a grid or a Latin hypercube. See docs/sweeps.md."""

from pathlib import Path

SNAKEFILE = Path(__file__).parent / "Snakefile"
