"""The macro processor. As in Dynare it runs first, so it also acts inside `/* */` comments."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from ....data.errors import InputError
from .. import limits
from .macro_expressions import Scope, Value, as_text, from_python, truth
from .source import Line, read_lines, refusal

_DIRECTIVE = re.compile(r"\s*@#\s*([A-Za-z]*)(.*)")
_CONTINUED = re.compile(r"\\\\\s*(//.*)?$")
_OPENING = {"if": "endif", "ifdef": "endif", "ifndef": "endif", "for": "endfor"}
_NAME = r"[A-Za-z_][A-Za-z0-9_]*"
_SUBSTITUTION = re.compile(r'@\{((?:"[^"]*"|[^}"])*+)(\}?)')
_DEFINITION = re.compile(rf"\s*({_NAME})\s*(?:=(.*)|//.*)?")
_LOOP = re.compile(rf"\s*({_NAME}\b|\([\w\s,]+\))\s*in\b(.*)")
_COMMAND_LINE = re.compile(r"\s*(//|%)\s*--\+\s*options:")


@dataclass
class _Directive:
    """A line that starts with `@#`, with the lines that it governs."""

    place: str
    name: str
    argument: str
    body: list["Line | _Directive"] = field(default_factory=list)
    alternatives: list["_Directive"] = field(default_factory=list)
    """The `@#elseif` and `@#else` branches of a condition."""


def expand(path: Path, defines: Mapping[str, object]) -> tuple[list[Line], list[str]]:
    """Return the lines that a file expands to, and the notes of its `@#echo` directives."""
    expansion = _Expansion(path, defines)
    if unused := [name for name in defines if name not in expansion.words]:
        raise InputError(f'{path.name}: the file has no macro variable "{n}".' for n in unused)
    return expansion.lines, expansion.notes


def files_read(path: Path) -> list[Path]:
    """Return a file and the files that it includes, in the order of their first use."""
    return list(_Expansion(path, {}).files)


def read_defines(definitions: list[str]) -> dict[str, Value]:
    """Read the command line's NAME=VALUE pairs, each like the argument of `@#define`."""
    scope = Scope({})
    for definition in definitions:
        with _at(f"--define {definition}"):
            name, value = _definition(definition, scope)
            scope.variables[name] = value
    return scope.variables


def _definition(argument: str, scope: Scope) -> tuple[str, Value]:
    if not (found := _DEFINITION.fullmatch(argument)):
        raise ValueError("write NAME = VALUE. Macro functions are not supported")
    return found[1], 1.0 if found[2] is None else scope.evaluate(found[2])


@contextmanager
def _at(place: str) -> Iterator[None]:
    """Turn a ValueError into a refusal at `place`."""
    try:
        yield
    except ValueError as error:
        raise _placed(place, error) from None


def _placed(place: str, error: ValueError) -> InputError:
    if isinstance(error, InputError):
        return error
    return refusal(place, str(error).rstrip(".") + "." * (str(error)[-1] != "?"))


class _Expansion:
    """A file's expanded lines, with the files and the words that went into them."""

    def __init__(self, path: Path, defines: Mapping[str, object]) -> None:
        self.lines: list[Line] = []
        self.notes: list[str] = []
        self.words: set[str] = set()
        self._root = path.parent.resolve()
        self._folders = [self._root]
        self.files: dict[Path, list[Line | _Directive]] = {}
        self._supplied = set(defines)
        self._characters = 0
        with _at(f"{path.name}, the supplied macro variables"):
            self._scope = Scope({name: from_python(value) for name, value in defines.items()})
        self._include(path, path.name, 0)

    def _include(self, path: Path, name: str, depth: int) -> None:
        if path not in self.files:
            lines = read_lines(path, name)
            if depth == 0 and _COMMAND_LINE.match(lines[0].text):
                raise refusal(lines[0].place, "options for Dynare's command are not supported.")
            self.words.update(re.findall(_NAME, " ".join(line.text for line in lines)))
            self.files[path] = _nest(lines)
        self._run(self.files[path], depth)

    def _run(self, items: list[Line | _Directive], depth: int) -> None:
        for item in items:
            try:  # not `_at`, which would take as long as all else that a line needs
                self._scope.spend(1)
                if isinstance(item, Line):
                    text = _SUBSTITUTION.sub(self._substitute, item.text)
                    self._count(len(item.text) + 1)
                    self.lines.append(Line(item.place, text))
                else:
                    self._execute(item, depth + 1)
            except ValueError as error:
                raise _placed(item.place, error) from None

    def _count(self, characters: int) -> None:
        self._characters += characters
        if self._characters > limits.EXPANDED_CHARACTERS:
            raise ValueError(f"the file expands to over {limits.EXPANDED_CHARACTERS:,} characters")

    def _substitute(self, found: re.Match[str]) -> str:
        if not found[2]:
            raise ValueError("this @{ is not closed on its line")
        text = as_text(self._scope.evaluate(found[1]))
        self._count(len(text))
        return text

    def _execute(self, directive: _Directive, depth: int) -> None:
        argument = directive.argument
        match directive.name:
            case "define":
                self._set(*_definition(argument, self._scope))
            case "if" | "ifdef" | "ifndef":
                for branch in (directive, *directive.alternatives):
                    if self._holds(branch):
                        self._run(branch.body, depth)
                        break
            case "for":
                self._loop(directive, depth)
            case "include":
                _check_nesting(directive.place, depth)
                path = self._find(self._scope.evaluate(argument))
                self._include(path, path.relative_to(self._root).as_posix(), depth)
            case "includepath":
                folder = self._inside(self._root, self._scope.evaluate(argument))
                self._folders = list(dict.fromkeys([*self._folders, folder]))
            case "echo":
                self.notes.append(f"{directive.place}: {as_text(self._scope.evaluate(argument))}")
            case "error":
                raise refusal(directive.place, as_text(self._scope.evaluate(argument)))
            case _:
                raise ValueError(f"the directive @#{directive.name} is not supported")

    def _set(self, name: str, value: Value) -> None:
        if name in self._supplied:
            raise ValueError(
                f'this would replace the supplied value of "{name}". '
                f"Put a default between @#ifndef {name} and @#endif"
            )
        self._scope.variables[name] = value

    def _holds(self, branch: _Directive) -> bool:
        with _at(branch.place):
            if branch.name not in ("ifdef", "ifndef"):
                return branch.name == "else" or truth(self._scope.evaluate(branch.argument))
            if not re.fullmatch(_NAME, name := _without_comment(branch.argument)):
                raise ValueError(f"write @#{branch.name} NAME")
            return (name in self._scope.variables) == (branch.name == "ifdef")

    def _loop(self, directive: _Directive, depth: int) -> None:
        if not (found := _LOOP.fullmatch(directive.argument)):
            raise ValueError("write @#for NAME in ARRAY")
        names = re.findall(_NAME, found[1])
        over, *condition = re.split(r'\bwhen\b(?=(?:[^"]*"[^"]*")*+[^"]*$)', found[2], maxsplit=1)
        if not isinstance(elements := self._scope.evaluate(over), list):
            raise ValueError("@#for needs an array or a range")
        for element in elements:
            parts = (element,) if len(names) == 1 else element
            if not isinstance(parts, tuple) or len(parts) != len(names):
                raise ValueError(f"each element must be a tuple of {len(names)} values")
            for name, part in zip(names, parts, strict=True):
                self._set(name, part)
            if all(truth(self._scope.evaluate(text)) for text in condition):
                self._run(directive.body, depth)

    def _find(self, name: Value) -> Path:
        for folder in self._folders:
            if (path := self._inside(folder, name)).is_file():
                return path
        raise ValueError(f'found no file "{as_text(name)}", starting from the model\'s folder')

    def _inside(self, folder: Path, name: Value) -> Path:
        """Resolve a path, and refuse it if it leads out of the model's folder."""
        if not isinstance(name, str):
            raise ValueError("a file's or folder's name must be a string in double quotes")
        try:
            path = (folder / name.replace("\\", "/")).resolve()
            path.exists()  # raises for a name that the file system cannot hold
        except (OSError, RuntimeError):
            raise ValueError(f'"{name[:60]}" is not a usable path') from None
        if not path.is_relative_to(self._root):
            raise ValueError(f'"{name}" is outside the model\'s folder, so it is not read')
        return path


def _nest(lines: list[Line]) -> list[Line | _Directive]:
    """Arrange a file's lines under their `@#if` and `@#for` directives."""
    opened = [_Directive("", "", "")]
    for item in _items(lines):
        current = opened[-1]
        if isinstance(item, _Directive) and item.name in ("elseif", "else", "endif", "endfor"):
            _check_pairing(item, current)
            if item.name.startswith("end"):
                opened.pop()
            else:
                current.alternatives.append(item)
            continue
        (current.alternatives[-1] if current.alternatives else current).body.append(item)
        if isinstance(item, _Directive) and item.name in _OPENING:
            opened.append(item)
            _check_nesting(item.place, len(opened) - 1)
    if len(opened) > 1:
        last = opened[-1]
        raise refusal(last.place, f"this @#{last.name} has no @#{_OPENING[last.name]}.")
    return opened[0].body


def _check_nesting(place: str, depth: int) -> None:
    if depth > limits.MACRO_NESTING:
        reason = f"includes, loops and conditions are more than {limits.MACRO_NESTING} deep."
        raise refusal(place, reason)


def _without_comment(argument: str) -> str:
    return argument.partition("//")[0].strip()


def _check_pairing(item: _Directive, current: _Directive) -> None:
    closing = "endfor" if item.name == "endfor" else "endif"
    after_else = any(branch.name == "else" for branch in current.alternatives[-1:])
    if _OPENING.get(current.name) != closing or (after_else and item.name != "endif"):
        raise refusal(item.place, f"this @#{item.name} belongs to no open @#{closing[3:]}.")
    if item.name != "elseif" and _without_comment(item.argument):
        raise refusal(item.place, f"nothing but a // comment may follow @#{item.name}.")


def _items(lines: list[Line]) -> Iterator[Line | _Directive]:
    """Yield the lines, with each directive and its continuation lines as one item."""
    remaining = iter(lines)
    for line in remaining:
        if not (found := _DIRECTIVE.match(line.text)):
            yield line
            continue
        parts = [found[2]]
        while continued := _CONTINUED.search(parts[-1]):
            parts[-1:] = [parts[-1][: continued.start()], next(remaining, Line("", "")).text]
        yield _Directive(line.place, found[1].lower(), " ".join(parts))
