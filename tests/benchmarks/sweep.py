"""The whole process of a sweep's further member, beside that of its central one.

The sweep is the shipped example, in which every member has other costs and elasticities.
"""

import json
import sys
import tempfile
from pathlib import Path

from measuring import Row, process

from ddplink.workflow import SNAKEFILE, layout
from ddplink.workflow.sweep.definition import Sweep
from ddplink.workflow.sweep.planning import planned
from ddplink.workflow.sweep.records import CONVERGED, read_record
from ddplink.workflow.yaml_files import read_yaml

EXAMPLE = SNAKEFILE.parent / "workflow" / "examples" / "sweep" / "sweep.yaml"


def rows():
    sweep = Sweep(**read_yaml(EXAMPLE))
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder)
        plan = planned(sweep, sweep.configuration | {"run.out": out}, EXAMPLE)
        (out / layout.SETTINGS).write_text(json.dumps(plan.to_json()), encoding="utf-8")
        central, *further = (measured(out, member.key) for member in plan.members[:4])
    work = "A further sweep member, with other costs and elasticities (median of three)"
    yield Row(work, sorted(further)[1], "The first, central member", central, "at most half")


def measured(out, key):
    whole = process([sys.executable, "-P", "-m", "ddplink.workflow.sweep", key], cwd=out)
    if (record := read_record(out, key)).status != CONVERGED:
        raise RuntimeError(record.reason)
    return whole
