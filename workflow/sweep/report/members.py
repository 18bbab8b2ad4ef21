"""What was varied, each member's figures, and the members that failed."""

from ...layout import REFERENCE
from ...report.blocks import Details, Paragraph, Section, Table
from ..definition import Input, as_text
from ..ensemble import Ensemble
from ..plan import Member
from ..records import CRASHED
from .spread import figure

_KINDS = {"uniform": "uniform", "log_uniform": "log-uniform", "triangular": "triangular"}


def failures(ensemble: Ensemble) -> Section | None:
    if not ensemble.failed:
        return None
    records = [ensemble.record(member) for member in ensemble.failed]
    rows = [
        [member.name, _values(member), record.status, record.reason]
        for member, record in zip(ensemble.failed, records, strict=True)
    ]
    text = (
        "These members are in no fan and no fit, which biases both. Look for what their inputs "
        "share: that a target cannot be met there is itself a result."
    )
    if any(record.status == CRASHED for record in records):
        text += " Running the sweep again retries those that crashed."
    table = Table("Failed members", ["Member", "Inputs", "Status", "Reason"], rows, text_columns=4)
    return Section("failures", "Failed members", [Paragraph(text), table])


def section(ensemble: Ensemble) -> Section:
    inputs = ensemble.plan.sweep.inputs
    rows = [[name, _target(one), _levels(one), one.source] for name, one in inputs.items()]
    varied = Table("What was varied", ["Input", "Changes", "Values", "Basis"], rows, text_columns=4)
    tables = [_members(ensemble, name) for name in ensemble.policies or [REFERENCE]]
    files = (
        "members.csv has each member's inputs and headline figures, and series.csv its main "
        "series. manifest.json has the configuration and the hash of every input."
    )
    folded = [Details(table.caption, table) for table in tables]
    return Section("members", "Inputs and members", [varied, *folded, Paragraph(files, "note")])


def _members(ensemble: Ensemble, name: str) -> Table:
    inputs, headline = ensemble.plan.sweep.inputs, ensemble.headline(name)
    rows = [
        [
            member.name,
            *(as_text(member.values.get(one, "")) for one in inputs),
            *(figure(ensemble.record(member).path(name, s.variable)[-1], s) for s in headline),
        ]
        for member in (ensemble.plan.members[0], *ensemble.converged)
    ]
    header = ["Member", *inputs, *(f"{shown.label} ({shown.unit})" for shown in headline)]
    return Table(f"Each member: {name} in {ensemble.periods[-1]}", header, rows)


def _values(member: Member) -> str:
    return "; ".join(f"{name}: {as_text(value)}" for name, value in member.values.items())


def _target(one: Input) -> str:
    if not one.table:
        return f"{one.setting} of {one.scenario}" if one.scenario else one.setting
    cells = {name: c if isinstance(c, list) else [c] for name, c in one.where.items()}
    where = [f"{name}: {', '.join(map(as_text, listed))}" for name, listed in cells.items()]
    return "; ".join([one.table, *where])


def _levels(one: Input) -> str:
    levels, given = one.levels, [as_text(value) for value in one.levels.given]
    text = ", ".join(given) if levels.one_of else f"{given[0]} to {given[-1]}"
    text = f"times {text}" if one.times.given else text + f" {one.unit}" * (one.unit != "1")
    if levels.one_of:
        return text
    return f"{text}, {_KINDS[levels.kind]}" + f" around {given[1]}" * bool(levels.triangular)
