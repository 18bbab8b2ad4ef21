"""The sentences inside `model`, `steady_state_model`, `initval`, `shocks` and their like."""

import re
from collections import deque
from collections.abc import Iterator
from dataclasses import replace

from .. import limits
from .expressions import ARGUMENT_COUNTS, Chain, Symbol, names_in, parse
from .modfile import (
    IN_MODEL,
    NUMBERS,
    VARIABLES,
    Assignment,
    Command,
    DatedShock,
    Declaration,
    Equation,
    Homotopy,
    ModFile,
    Moment,
    Shocks,
    ValueBlock,
    check_expression,
    read_assignment,
    read_expression,
    require_kind,
)
from .source import Sentence, refusal

_RESERVED = {*ARGUMENT_COUNTS, "inf", "nan", "end", "expectation"}
_CONSTRAINT_TAGS = ("mcp", "bind", "relax")

_SHOCK_HEAD = re.compile(r"\s+(\w+)\s*+(?:,\s*(\w+)\s*+)?(=)?")
_SHOCK_FORMS = (
    'expected "var e; stderr ...;", "var e = ...;", "var e, u = ...;", "corr e, u = ...;" '
    'or "var e; periods ...; values ...;".'
)


def declare(file: ModFile, name: str, declaration: Declaration) -> None:
    """Add a name to the file, unless it is reserved or is taken by another kind of name."""
    if name.lower() in _RESERVED:
        raise refusal(declaration.place, f'"{name}" is a word of the language. Choose another.')
    if len(file.declarations) >= limits.NAMES:
        raise refusal(declaration.place, f"there are more than {limits.NAMES:,} names.")
    earlier = file.declarations.setdefault(name, declaration)
    if earlier is not declaration and (earlier.kind != declaration.kind or earlier.kind == "local"):
        raise refusal(declaration.place, f'"{name}" is already taken ({earlier.place}).')


def read_model_sentence(file: ModFile, sentence: Sentence) -> None:
    """Add an equation or a `#` local variable to the file."""
    if sentence.text.startswith("#"):
        local = read_assignment(replace(sentence, text=sentence.text[1:]))
        try:
            check_expression(file, sentence, local.value, IN_MODEL, dated=True)
        finally:  # so that one fault is not reported again at every use
            declare(file, local.name, Declaration(sentence.place, "local"))
        file.local_variables.append(local)
        return
    tags, left, right = parse(sentence, "equation")
    tags = tags or {}
    for tag in (tag for tag in _CONSTRAINT_TAGS if tag in tags):
        raise refusal(sentence.place, f'the tag "{tag}" is not supported. Use max() or min().')
    if "static" in tags and "dynamic" in tags:
        raise refusal(sentence.place, "an equation cannot be both static and dynamic.")
    residual = left if right is None else Chain((left, right), ("-",))
    check_expression(file, sentence, residual, IN_MODEL, dated="static" not in tags)
    file.equations.append(Equation(sentence.place, residual, tags))


def read_steady_state_model(file: ModFile, body: list[Sentence]) -> None:
    """Add the block's formulas, which set endogenous variables, parameters or temporary names."""
    assigned = {earlier.name for earlier in file.steady_state_model}
    for sentence in body:
        line = read_assignment(sentence)
        if file.kind(line.name) == "exogenous":
            raise refusal(line.place, f'"{line.name}" is exogenous. Set it in initval or endval.')
        check_expression(file, sentence, line.value, (*VARIABLES, "parameter"), also=assigned)
        file.steady_state_model.append(line)
        assigned.add(line.name)


def check_steady_state_order(file: ModFile) -> None:
    """Refuse a variable used before `steady_state_model` sets it, unless it is an instrument."""
    known = set(file.ramsey_model.options.get("instruments", ()) if file.ramsey_model else ())
    for line in file.steady_state_model:
        for name in sorted(names_in(line.value) - known):
            if file.kind(name) == "endogenous":
                raise refusal(line.place, f'"{name}" is used before steady_state_model sets it.')
        known.add(line.name)


def read_values(file: ModFile, head: Command, body: list[Sentence]) -> ValueBlock:
    """Read an `initval`, `endval` or `histval` block."""
    lines = []
    for sentence in body:
        line = read_assignment(sentence, dated=head.name == "histval")
        require_kind(file, line.place, line.name, VARIABLES)
        check_expression(file, sentence, line.value, (*VARIABLES, *NUMBERS))
        if line.shift > 0:
            raise refusal(line.place, "histval gives period 0 and earlier ones.")
        lines.append(line)
    given = {line.name for line in lines}
    missing = [name for name in file.names(*VARIABLES) if name not in given]
    if missing and "all_values_required" in head.options:
        raise refusal(head.place, f"{head.name} has no value for {', '.join(missing)}.")
    return ValueBlock(head.place, head.name, lines)


def read_homotopy(file: ModFile, head: Command, body: list[Sentence]) -> Homotopy:
    homotopy = Homotopy(head.place, [], [])
    for sentence in body:
        target, *values = parse(sentence, "expressions")
        if not isinstance(target, Symbol) or target.shift or len(values) not in (1, 2):
            raise refusal(sentence.place, "expected NAME, END or NAME, START, END.")
        require_kind(file, sentence.place, target.name, ["parameter", "exogenous"])
        *start, end = (
            Assignment(sentence.place, target.name, check_expression(file, sentence, v, NUMBERS))
            for v in values
        )
        homotopy.starts.extend(start)
        homotopy.ends.append(end)
    return homotopy


def read_shocks(file: ModFile, head: Command, body: list[Sentence]) -> Shocks:
    """Read a `shocks` or `mshocks` block."""
    shocks = Shocks(head.place, "overwrite" in head.options)
    waiting, seen = deque(body), set()
    while waiting:
        entry = _shock_entry(file, waiting, multiplies=head.name == "mshocks")
        if isinstance(entry, Moment):
            if head.name == "mshocks":
                raise refusal(entry.place, "mshocks takes only periods and values.")
            shocks.moments.append(entry)
            place, key = entry.place, tuple(sorted(entry.names))
        else:
            shocks.dated.extend(entry)
            place, key = entry[0].place, (entry[0].name,)
        if key in seen:
            raise refusal(place, f'this block has already set "{key[0]}" in this way.')
        seen.add(key)
    return shocks


def _shock_entry(
    file: ModFile, waiting: deque[Sentence], *, multiplies: bool
) -> Moment | list[DatedShock]:
    """Take the sentences of one shock from `waiting`, and read them."""
    sentence = waiting.popleft()
    rest = sentence.rest().text
    if sentence.word not in ("var", "corr") or not (found := _SHOCK_HEAD.match(rest)):
        raise refusal(sentence.place, _SHOCK_FORMS)
    first, second, equals = found.groups()
    pair = (first, second or first)
    for name in pair:
        require_kind(file, sentence.place, name, ["exogenous"])
    if equals and first != second and (second or sentence.word == "var"):
        tail = Sentence(rest[found.end() :], sentence.places[found[0].count("\n") :])
        value = read_expression(file, tail, NUMBERS)
        if sentence.word == "corr":
            return Moment(sentence.place, "corr", pair, value)
        return Moment(sentence.place, "covariance" if second else "variance", pair, value)
    following = [waiting[index].word for index in range(min(2, len(waiting)))]
    if sentence.word == "var" and rest.strip() == first:
        if following[:1] == ["stderr"]:
            value = read_expression(file, waiting.popleft().rest(), NUMBERS)
            return Moment(sentence.place, "stderr", pair, value)
        if following == ["periods", "values"]:
            return _dated_shocks(file, first, waiting.popleft(), waiting.popleft(), multiplies)
    raise refusal(sentence.place, _SHOCK_FORMS)


def _dated_shocks(
    file: ModFile, name: str, periods: Sentence, values: Sentence, multiplies: bool
) -> list[DatedShock]:
    spans = list(_period_ranges(periods))
    nodes = parse(values.rest(), "values")
    if len(nodes) != len(spans):
        raise refusal(
            values.place,
            f"{len(nodes)} value(s) for {len(spans)} period(s) or range(s). Give one for each, "
            "and put an expression in parentheses.",
        )
    checked = [check_expression(file, values, node, NUMBERS) for node in nodes]
    return [
        DatedShock(periods.place, name, first, last, value, multiplies)
        for (first, last), value in zip(spans, checked, strict=True)
    ]


def _period_ranges(sentence: Sentence) -> Iterator[tuple[int, int]]:
    text = ":".join(part.strip() for part in sentence.rest().text.split(":"))
    for item in text.replace(",", " ").split():
        found = re.fullmatch(r"([0-9]{1,9})(?::([0-9]{1,9}))?", item)
        first, last = (int(found[1]), int(found[2] or found[1])) if found else (0, 0)
        if not 1 <= first <= last <= limits.PERIODS:
            raise refusal(
                sentence.place,
                f'"{item[:40]}" is not a period from 1 to {limits.PERIODS:,} or a range like 1:4.',
            )
        yield first, last
