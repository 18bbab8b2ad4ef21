"""From a cell to a number or a year."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3} *%?", re.ASCII)
_WRITTEN = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d{{1,3}})?"
        rf"|[1-9]\d{{0,2}}([{other} '])\d{{3}}(?:\1\d{{3}})*(?:[{mark}]\d*)?) *%?",
        re.ASCII,
    )
    for mark, other in ((".", ","), (",", "."))
}
"""The forms of a number, by its decimal mark."""
_LONGEST = 400
_YEAR = re.compile(r"(1[89]\d\d|2[01]\d\d)(?:[.,]0+| ?年)?", re.ASCII)
_GROUPED_YEAR = re.compile(r"^([12])[., '](?=\d{3})")
_NARROW = {
    **{code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)},
    **dict.fromkeys(map(ord, "\xa0\u2009\u202f\u3000"), ord(" ")),
    **str.maketrans("\u2212\u2013\u2019\u3002", "--'."),
}
_MARK_NAMES = {".": "point", ",": "comma"}


class Stored(str):
    """A workbook's cell that holds a number, and so does not depend on how numbers are written."""


class Unreadable(str):
    """A workbook's cell whose content is lost or in doubt."""

    reason: str

    @classmethod
    def because(cls, text: str, reason: str) -> "Unreadable":
        cell = cls(text)
        cell.reason = f'"{text}" {reason}'
        return cell


def narrow(cell: str) -> str:
    """Return a cell with its full-width digits and typeset spaces and signs turned into ASCII."""
    return cell if cell.isascii() else cell.translate(_NARROW)


def is_number(cell: str) -> bool:
    """Return whether a cell is a number, with either decimal mark."""
    return any(pattern.fullmatch(narrow(cell)) for pattern in _WRITTEN.values())


@dataclass(frozen=True)
class Notation:
    """How one file writes its numbers. Only a cell such as 1,234 or 1.234 has two readings."""

    mark: str = "."
    is_sure: bool = True
    example: str = ""

    @classmethod
    def of(cls, cells: Iterable[str], delimiter: str) -> "Notation":
        """Infer the notation from all of a file's cells that should hold figures."""
        showing: dict[str, list[str]] = {".": [], ",": []}
        doubtful = 0
        for cell in (narrow(c) for c in cells if not (isinstance(c, Stored) or c.isdigit())):
            if _EITHER_WAY.fullmatch(cell):
                doubtful += 1
            elif len(marks := [m for m, form in _WRITTEN.items() if form.fullmatch(cell)]) == 1:
                showing[marks[0]].append(cell)
        mark, other = sorted(showing, key=lambda mark: -len(showing[mark]))
        if not (shown := showing[mark]):
            return cls(is_sure=delimiter == ",")
        # A spreadsheet writes semicolons where the comma is the decimal mark.
        is_usual = mark == ("," if delimiter == ";" else ".")
        # A slip such as 12,00 must not turn a column of thousands into decimals.
        is_clear = len(shown) >= doubtful or any(cell.startswith(f"0{mark}") for cell in shown)
        return cls(mark, is_usual or (is_clear and not showing[other]), shown[0])

    def number(self, cell: str) -> float:
        """Read a cell as a finite number. A percent sign divides it by 100."""
        if isinstance(cell, Unreadable):
            raise ValueError(cell.reason)
        if isinstance(cell, Stored):
            return _value(cell, cell)
        text = narrow(cell)
        if not (match := _WRITTEN[self.mark].fullmatch(text)):
            raise ValueError(self._why_not(cell))
        if not self.is_sure and _EITHER_WAY.fullmatch(text):
            raise ValueError(_either_way(text))
        digits = text.replace(match[1], "") if match[1] else text
        return _value(digits.replace(",", "."), cell)

    def _why_not(self, cell: str) -> str:
        if not is_number(cell):
            return f'"{cell[:60]}" is not a number.'
        return (
            f'"{cell}" does not go with "{self.example}" in the same file. '
            f"Use a decimal {_MARK_NAMES[self.mark]} throughout."
        )


def _either_way(cell: str) -> str:
    digits = cell.rstrip(" %")
    return (
        f'"{cell}" could be {re.sub("[.,]", "", digits)} or a decimal, and the rest of the file '
        f"does not tell which. Write that, or {digits}0."
    )


def _value(digits: str, cell: str) -> float:
    if digits.endswith("%"):  # moving the point makes 0.7% exactly what 0.007 is
        mantissa, _, exponent = digits.rstrip(" %").lower().partition("e")
        digits = f"{mantissa}e{int(exponent or 0) - 2}"
    if not math.isfinite(value := float(digits)):
        raise ValueError(f'"{cell[:60]}" is not a number.')
    return value


def parse_number(cell: str, delimiter: str = ",") -> float:
    """Read a lone finite number, which has a decimal point and perhaps a percent sign."""
    text = narrow(cell).strip()
    digits = text.removesuffix("%").strip()
    if len(digits) > _LONGEST or not _PLAIN.fullmatch(digits):
        hint = " Use a decimal point and no thousands separator." if is_number(cell) else ""
        raise ValueError(f'"{cell}" is not a number.{hint}')
    if delimiter == ";" and _EITHER_WAY.fullmatch(digits):
        raise ValueError(_either_way(digits))
    return _value(digits + "%" * text.endswith("%"), cell)


def year_in(cell: str) -> int | None:
    """Return the year in a cell, or None. A spreadsheet may have saved 2020 as 2020.0 or 2,020."""
    match = _YEAR.fullmatch(cell) or _YEAR.fullmatch(_GROUPED_YEAR.sub(r"\1", narrow(cell)))
    return int(match[1]) if match else None


def parse_year(cell: str) -> int:
    """Read a cell as a year. Raises ValueError with a message for the user."""
    if isinstance(cell, Unreadable):
        raise ValueError(cell.reason)
    if (year := year_in(cell)) is None:
        raise ValueError(f'"{cell}" is not a year between 1800 and 2199.')
    return year
