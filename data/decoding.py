"""From bytes to text. A file seldom states its encoding, so each reading must look like writing."""

import codecs
import re
from collections import Counter
from contextlib import suppress

_MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_ADVICE = "Save it as UTF-8."
_BEYOND_ASCII = re.compile(r"[^\x00-\x7f]+")
_LOWER, _UPPER = "ß-öø-ÿšœž", "À-ÖØ-ÞŠŒŽŸ"
_ACCENTED, _SIGN = f"[{_LOWER}{_UPPER}]", r"[\xa1-\xaa\xac-\xba\xbc-\xbf\xd7\xf7]"
_NOT_WESTERN = "|".join(
    (
        f"(?<![A-Za-z])(?<!{_ACCENTED}){_ACCENTED}{{2,}}(?![A-Za-z]|{_ACCENTED})",
        f"{_ACCENTED}{{4}}|[{_LOWER}][{_UPPER}]|[a-z][{_UPPER}]|(?!ß)[{_LOWER}][A-Z]",
        f"{_ACCENTED}{_SIGN}|{_SIGN}{_ACCENTED}|(?!(?<=[a-z])[²³]){_SIGN}{{2}}",
        r"[ÂÃâ][^\x00-\x7f]|[\xa4\xa6\xa8\xac\xaf\xb8\u0192\u02c6\u02dc]",
        "Íò|ÒÚ",  # 万 and 亿, which may be a file's only Chinese, as in 万kW
    )
)
"""What Chinese or UTF-8 turns into when read as Windows-1252, and Western text does not hold."""
_STANDS_ALONE = r"[\xa0£¥§©«®°±µ·»¼½¾\xd7à]+|[\u0391-\u03c9]+|[\u0401-\u0451]{3,}"
_LATIN = "[\x80-\u017f\u01a0-\u01b0\u01cd-\u01dc\u0218-\u021b]+"
"""With the letters of Vietnamese, pinyin and Romanian."""
_BESIDE_CAPITALS = f"[A-Z]{{2}}[{_LOWER}]|[{_LOWER}][A-Z]"
_EVERYDAY = re.compile(rb"[\xa1-\xd7][\xa1-\xfe]|\xa8C")
"""In GBK: the signs and the 3,755 commonest characters of GB 2312, and the en dash."""
_PRIVATE_USE = r"[\ue000-\uf8ff]"


def decode(content: bytes) -> str:
    """Text from UTF-8, UTF-16, GBK or Windows-1252. Raises ValueError if it is not clear which."""
    if encoding := _unicode_form(content):
        text = _read_as(content, encoding)
        if text is None or "\0" in text:
            raise ValueError(f"this is not text, or is damaged. {_ADVICE}")
        return text
    if (text := _read_as(content, "utf-8")) is None:
        return _from_code_page(content)
    if not text.isascii() and _is_chance(text) and _read_as(content, "gb2312"):
        return content.decode("gb18030")
    return text


def _read_as(content: bytes, encoding: str) -> str | None:
    with suppress(UnicodeDecodeError):
        return content.decode(encoding)
    return None


def _unicode_form(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    if b"\0" not in content:
        return None
    even, odd = content[::2].count(0), content[1::2].count(0)
    if abs(even - odd) < len(content) / 4:
        return "utf-8"
    return "utf-16-be" if even > odd else "utf-16-le"


def _is_chance(text: str) -> bool:
    """A few characters of GBK can be valid UTF-8: 煤 is then a lone ú, and 元 a rare letter."""
    return not any(map(_is_writing, _BEYOND_ASCII.finditer(text)))


def _is_writing(match: re.Match[str]) -> bool:
    run = match[0]
    around = match.string[max(match.start() - 2, 0) : match.end() + 1]
    is_in_a_word = (
        re.fullmatch(_LATIN, run)
        and re.search("[A-Za-z0-9][^\x00-\x7f]|[^\x00-\x7f][A-Za-z0-9]", around)
        and not re.search(_BESIDE_CAPITALS, around)
    )
    return bool(max(run) > "\u07ff" or is_in_a_word or re.fullmatch(_STANDS_ALONE, run))


def _from_code_page(content: bytes) -> str:
    chinese, western = _read_as(content, "gb18030"), _read_as(content, "cp1252")
    readings = [
        *([chinese] if chinese and _looks_chinese(chinese) else []),
        *([western] if western and not re.search(_NOT_WESTERN, western) else []),
    ]
    if len(readings) == 1:
        return readings[0]
    if readings:
        number = next(n for n, line in enumerate(content.splitlines(), 1) if not line.isascii())
        word = r"[A-Za-z]{0,20}[^\x00-\x7f]\w{0,20}"
        first, second = (next(re.finditer(word, reading))[0] for reading in readings)
        raise ValueError(
            f'line {number} has "{first}" if this is GBK, and "{second}" if it is Windows-1252. '
            + _ADVICE
        )
    raise ValueError(f"this is not text in one of UTF-8, UTF-16, GBK and Windows-1252. {_ADVICE}")


def _looks_chinese(text: str) -> bool:
    """Most of it is everyday characters. Read as GBK, µg, °C, Größe and Russian give rare ones."""
    beyond_ascii = "".join(_BEYOND_ASCII.findall(text))
    everyday = sum(
        count
        for character, count in Counter(beyond_ascii).items()
        if _EVERYDAY.fullmatch(character.encode("gb18030"))
    )
    return everyday * 2 > len(beyond_ascii) and not re.search(_PRIVATE_USE, beyond_ascii)
