"""The reader of a model file, with the commands and options that it understands.

Whatever is not listed here is refused, and all of a file's problems are reported together.
"""

import re
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ....data.errors import InputError, unknown
from .. import limits
from . import blocks
from .expressions import parse
from .macros import expand
from .modfile import (
    DISCOUNT,
    NUMBERS,
    VARIABLES,
    Assignment,
    Command,
    Declaration,
    Kind,
    ModFile,
    Statement,
    check_expression,
    read_assignment,
    read_expression,
    require_kind,
)
from .source import Sentence, refusal, split_sentences

_OptionReader = Callable[[str], Any]

_DECLARING: dict[str, Kind] = dict(var="endogenous", varexo="exogenous", parameters="parameter")
_OTHER_BLOCKS = re.compile(
    r"estimated_params\w*|observation_trends|deterministic_trends|optim_weights|osr_params_bounds"
    r"|(occbin|ramsey)_constraints|conditional_forecast_paths|(moment|irf)_calibration|epilogue"
    r"|shock_groups|init2shocks|svar_identification|matched_moments|filter_initial_state"
    r"|heteroskedastic_shocks|generate_irfs|verbatim"
)
_ASSIGNS = re.compile(r"(\w+)\s*=(?!=)")


def _flag(text: str) -> bool:
    if text:
        raise ValueError("takes no value")
    return True


def _whole(lowest: int, highest: int) -> _OptionReader:
    def read(text: str) -> int:
        if not re.fullmatch(r"[0-9]{1,18}", text) or not lowest <= int(text) <= highest:
            raise ValueError(f"must be a whole number from {lowest} to {highest:,}")
        return int(text)

    return read


def _number(text: str) -> float:
    if not re.fullmatch(r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,2})?", text):
        raise ValueError("must be a number, zero or more")
    return float(text)


def _names(text: str) -> tuple[str, ...]:
    if not re.fullmatch(r"\(\s*\w[\w\s,]*\)", text):
        raise ValueError("must be a list of names in parentheses")
    return tuple(dict.fromkeys(re.findall(r"\w+", text)))


def _no_draws(text: str) -> int:
    if text != "0":
        raise ValueError("asks for a simulation with random draws, which is not supported")
    return 0


def _flags(names: str) -> dict[str, _OptionReader]:
    return dict.fromkeys(names.split(), _flag)


def _without_effect(names: str) -> dict[str, _OptionReader]:
    """Accept options that choose Dynare's algorithm or display, and so change no answer."""
    return dict.fromkeys(names.split(), str)


_SOLVER = _without_effect("maxit tolf tolx solve_algo markowitz noprint print")

_PERIODS = {"periods": _whole(1, limits.PERIODS)}

_HOMOTOPY = {"homotopy_mode": _whole(0, 3), "homotopy_steps": _whole(1, 1000)}
_PATH_SOLVER = _SOLVER | _without_effect(
    "stack_solve_algo no_homotopy minimal_solving_periods robust_lin_solve"
)

_STOCH_SIMUL = {
    "order": _whole(1, 99),
    "irf": _whole(0, limits.PERIODS),
    "ar": _whole(0, 100),
    "periods": _no_draws,
    "hp_filter": _number,
    "qz_criterium": _number,
    "irf_shocks": _names,
    **_flags("loglinear relative_irf nomoments nodecomposition"),
    **_without_effect("nocorr nofunctions nograph graph nodisplay noprint print tex graph_format"),
    **_without_effect("irf_plot_threshold dr_display_tol contemporaneous_correlation"),
    **_without_effect("drop replic pruning solve_algo"),
}

_COMPUTING: dict[str, Mapping[str, _OptionReader]] = {
    "resid": {"1": _flag},
    "steady": _HOMOTOPY | _flags("nocheck") | _SOLVER,
    "check": _without_effect("solve_algo"),
    "stoch_simul": _STOCH_SIMUL,
    "perfect_foresight_setup": _PERIODS,
    "perfect_foresight_solver": _PATH_SOLVER,
    "simul": _PERIODS | _PATH_SOLVER,
}

_LATEX = ("dynamic_model", "static_model", "original_model", "steady_state_model", "definitions")
DISPLAYING = {
    *("rplot", "model_info", "model_diagnostics", "collect_latex_files"),
    *(f"write_latex_{part}" for part in (*_LATEX, "parameter_table")),
}
"""The commands that only display, and are passed over."""

_BLOCKS: dict[str, Mapping[str, _OptionReader]] = {
    "model": _flags("linear") | _without_effect("use_dll block bytecode cutoff mfs"),
    "steady_state_model": {},
    "initval": _flags("all_values_required"),
    "endval": _flags("all_values_required"),
    "histval": {},
    "shocks": _flags("overwrite"),
    "mshocks": {},
    "homotopy_setup": {},
}

_OPTIONS: dict[str, Mapping[str, _OptionReader]] = {
    **_COMPUTING,
    **_BLOCKS,
    **{name: _without_effect("write_equation_tags") for name in DISPLAYING},
    "ramsey_model": {
        "instruments": _names,
        "planner_discount": str,
        **_without_effect("planner_discount_latex_name"),
    },
}

_COMMAND_FORM = re.compile(r"\s*+(?:\((.*)\))?([\w\s,]*+)", re.S)


def _read_command(sentence: Sentence) -> Command:
    """Read a command, or the first line of a block: NAME(OPTIONS) VARIABLES."""
    name, found = sentence.word, _COMMAND_FORM.fullmatch(sentence.rest().text)
    variables = tuple(dict.fromkeys(re.findall(r"\w+", found[2]))) if found else ()
    if not found or (variables and name not in ("stoch_simul", "rplot")):
        raise refusal(sentence.place, f'cannot read what follows "{name}". Is a semicolon missing?')
    options, problems = {}, []
    for option in _split_options(found[1] or ""):
        key, _, text = (part.strip() for part in option.partition("="))
        try:
            if key.lower() not in _OPTIONS[name]:
                raise ValueError("is not supported")
            if key.lower() in options:
                raise ValueError("is given twice")
            options[key.lower()] = _OPTIONS[name][key.lower()](text)
        except ValueError as error:
            problems.append(f'{sentence.place}: the option "{key[:40]}" of {name} {error}.')
    if problems:
        raise InputError(problems)
    return Command(sentence.place, name, options, variables)


def _split_options(text: str) -> Iterator[str]:
    """Split a text at the commas that are in no brackets."""
    depth = start = 0
    for position, character in enumerate(text):
        depth += (character in "([") - (character in ")]")
        if character == "," and depth == 0:
            yield text[start:position]
            start = position + 1
    if text.strip():
        yield text[start:]


def read_file(path: Path, defines: Mapping[str, object]) -> ModFile:
    """Expand and read a model file. Raise InputError with all that it refuses."""
    lines, notes = expand(path, defines)
    file = ModFile(path.name, "\n".join(line.text for line in lines), notes)
    sentences, unfinished = split_sentences(lines)
    reader = _Reader(file, sentences)
    reader.read_all()
    reader.problems += unfinished
    if not reader.problems and not file.model_place:
        raise refusal(file.name, "the file has no model block.")
    if (program := path.with_name(f"{path.stem}_steadystate.m")).is_file():
        reader.problems.append(
            f"{file.model_place}: Dynare would take this model's steady state from {program.name}, "
            "and MATLAB code is not run. Put steady_state_model or initval in its place."
        )
    if reader.problems:
        raise InputError(reader.problems[: limits.REPORTED_PROBLEMS])
    return file


class _Reader:
    def __init__(self, file: ModFile, sentences: list[Sentence]) -> None:
        self.problems: list[str] = []
        self._file, self._sentences, self._waiting = file, sentences, deque(sentences)

    @contextmanager
    def _collecting(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.problems.extend(error.problems)

    def read_all(self) -> None:
        while self._waiting and len(self.problems) < limits.REPORTED_PROBLEMS:
            sentence = self._waiting.popleft()
            with self._collecting():
                self._read(sentence)
        if not self.problems:
            with self._collecting():
                blocks.check_steady_state_order(self._file)
            self._check_constants()

    def _read(self, sentence: Sentence) -> None:
        file, word = self._file, sentence.word
        if found := _ASSIGNS.match(sentence.text):
            self._add(self._assignment(sentence, found[1]), sentence, sentence)
        elif word in _DECLARING:
            self._declare(sentence)
        elif word == "predetermined_variables":
            for symbol, _ in parse(sentence.rest(), "declarations"):
                require_kind(file, sentence.place, symbol.name, ["endogenous"])
                file.predetermined.add(symbol.name)
        elif word == "model_local_variable":  # gives only TeX names
            parse(sentence.rest(), "declarations")
        elif word == "planner_objective" and file.planner_objective is None:
            value = read_expression(file, sentence.rest(), (*VARIABLES, "parameter"))
            file.planner_objective = Assignment(sentence.place, word, value)
        elif word == "ramsey_model" and file.ramsey_model is None:
            self._add(self._ramsey_model(sentence), sentence, sentence)
        elif word in _BLOCKS:
            self._block(sentence)
        elif word in _COMPUTING or word in DISPLAYING:
            self._add(self._command(sentence), sentence, sentence)
        else:
            if _OTHER_BLOCKS.fullmatch(word):
                self._body(sentence)
            start = sentence.text.splitlines()[0].strip()[:50]
            reason = f'"{start}" is not a supported statement, and MATLAB code is not run.'
            raise refusal(sentence.place, reason)

    def _add(self, statement: Statement, first: Sentence, last: Sentence) -> None:
        self._file.statements.append(statement)
        self._file.spans.append((first.start, last.end))

    def _declare(self, sentence: Sentence) -> None:
        file, kind, rest = self._file, _DECLARING[sentence.word], sentence.rest()
        if rest.text.lstrip().startswith("("):
            raise refusal(sentence.place, f"options of {sentence.word} are not supported.")
        for symbol, tags in parse(rest, "declarations"):
            place = sentence.places[symbol.line - 1]
            declaration = Declaration(place, kind, tags.get("long_name", ""), sentence.end)
            with self._collecting():
                blocks.declare(file, symbol.name, declaration)

    def _assignment(self, sentence: Sentence, name: str) -> Assignment:
        """Read an assignment to a parameter, or to an undeclared constant of MATLAB's."""
        file = self._file
        declared = file.kind(name) not in (None, "constant")
        if declared:
            require_kind(file, sentence.place, name, ["parameter"])
        try:
            line = read_assignment(sentence)
            check_expression(file, sentence, line.value, NUMBERS)
        except InputError:
            if declared:
                raise
            reason = f'"{name}" is not a declared parameter, and MATLAB code is not run.'
            raise refusal(sentence.place, reason) from None
        if not declared:
            blocks.declare(file, name, Declaration(sentence.place, "constant"))
            if self._waiting and "\n" not in file.text[sentence.start : self._waiting[0].start]:
                reason = f'"{name}" is not declared, so Dynare takes this whole line for MATLAB.'
                raise refusal(sentence.place, reason)
        return line

    def _check_constants(self) -> None:
        """Refuse an undeclared name that is set but never used, as a misspelt parameter."""
        file = self._file
        if not (constants := file.names("constant")):
            return
        read = " ".join(_ASSIGNS.sub("", sentence.text, count=1) for sentence in self._sentences)
        for name in sorted(set(constants) - set(re.findall(r"\w+", read))):
            reason = unknown("parameter", name, file.names("parameter"))
            self.problems.append(f"{file.declarations[name].place}: {reason}")

    def _command(self, sentence: Sentence) -> Command:
        command = _read_command(sentence)
        kinds = VARIABLES if command.name == "rplot" else VARIABLES[:1]
        for name in (*command.variables, *command.options.get("instruments", ())):
            require_kind(self._file, command.place, name, kinds)
        for name in command.options.get("irf_shocks", ()):
            require_kind(self._file, command.place, name, ["exogenous"])
        return command

    def _ramsey_model(self, sentence: Sentence) -> Assignment:
        file = self._file
        file.ramsey_model = self._command(sentence)
        text = file.ramsey_model.options.get("planner_discount", "1")
        discount = read_expression(file, Sentence(text, sentence.places), NUMBERS)
        blocks.declare(file, DISCOUNT, Declaration(sentence.place, "parameter"))
        return Assignment(sentence.place, DISCOUNT, discount)

    def _body(self, opening: Sentence) -> tuple[list[Sentence], Sentence]:
        """Take a block's sentences, and return them with the block's `end`."""
        body: list[Sentence] = []
        while self._waiting:
            if (sentence := self._waiting.popleft()).text.lower() == "end":
                return body, sentence
            if sentence.text.split()[-1].lower() == "end" and opening.word in _BLOCKS:
                raise refusal(sentence.place, 'a semicolon is missing before "end".')
            body.append(sentence)
        raise refusal(opening.place, f'this {opening.word} block has no "end;".')

    def _block(self, opening: Sentence) -> None:
        file = self._file
        body, closing = self._body(opening)
        head = _read_command(opening)
        if head.name == "model":
            file.model_place = file.model_place or head.place
            file.linear |= "linear" in head.options
            for sentence in body:
                if len(self.problems) < limits.REPORTED_PROBLEMS:
                    with self._collecting():
                        blocks.read_model_sentence(file, sentence)
        elif head.name == "steady_state_model":
            blocks.read_steady_state_model(file, body)
            file.steady_state_spans.append((opening.start, closing.end))
        elif head.name == "homotopy_setup":
            self._add(blocks.read_homotopy(file, head, body), opening, closing)
        elif head.name in ("shocks", "mshocks"):
            self._add(blocks.read_shocks(file, head, body), opening, closing)
        else:
            self._add(blocks.read_values(file, head, body), opening, closing)
