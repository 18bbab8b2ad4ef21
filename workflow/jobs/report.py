"""Writes the files that users publish."""

import json
from pathlib import Path
from typing import Any

import pandas as pd

from ...data.files import replacing
from ...linking.handoff import write_table
from .. import layout, outcome
from ..iamc import iamc_table
from ..iamc.workbook import write_workbook
from ..report import render
from ..results import with_health
from .digest import digest


def publish(manifest: dict[str, Any], code: str) -> None:
    """`code` is a fingerprint of this job's source files."""
    results, rows = digest(Path(), manifest, code)
    results = with_health(results, Path(), manifest)
    iamc = iamc_table(results, rows)
    texts = {
        layout.MANIFEST: json.dumps(manifest, indent=2, ensure_ascii=False) + "\n",
        layout.REPORT: render(results, iamc),
    }
    for name, text in texts.items():
        with replacing(Path(name)) as temporary:
            temporary.write_text(text, encoding="utf-8")
    write_table(iamc, Path(layout.IAMC))
    write_workbook(iamc, Path(layout.WORKBOOK))
    gaps = [scenario.linked.convergence for scenario in results.scenarios.values()]
    write_table(pd.concat(gaps), Path(layout.CONVERGENCE))
    outcome.remove_outdated(Path())
