"""Units as people type them, in Chinese too, rewritten as arithmetic."""

import re
import unicodedata

_CHINESE = {
    **{"十": "10", "百": "100", "千": "1000", "万": "1e4", "亿": "1e8"},
    **{"元": "CNY", "元人民币": "CNY", "人民币": "CNY", "人": "person", "辆": "vehicle"},
    **{"吨": "t", "千克": "kg", "公斤": "kg", "克": "g", "毫克": "mg", "微克": "ug"},
    **{
        mass + coal: unit
        for mass, unit in {"吨": "tce", "千克": "kgce", "公斤": "kgce", "克": "gce"}.items()
        for coal in ("标准煤", "标煤")
    },
    **{"吨标准油": "toe", "吨标油": "toe", "吨油当量": "toe"},
    **{
        prefix + name: symbol + unit
        for prefix, symbol in zip(("", *"千兆吉太拍艾"), ("", *"kMGTPE"), strict=True)
        for name, unit in {"瓦": "W", "瓦时": "Wh", "焦": "J", "焦耳": "J"}.items()
    },
    **{"度": "kWh", "年": "yr", "天": "day", "日": "day", "小时": "h", "时": "h"},
    **{"米": "m", "公里": "km", "千米": "km", "平方米": "m2", "立方米": "m3"},
    **{"平米": "m2", "公顷": "ha", "平方公里": "km2", "平方千米": "km2"},
    **{
        name + dot + distance: unit
        for name, unit in {"人": "pkm", "车": "vkm", "吨": "tkm"}.items()
        for dot in ("", "·")
        for distance in ("公里", "千米")
    },
}
_WORD = re.compile("|".join(sorted(_CHINESE, key=len, reverse=True)))
_SUPERSCRIPT = re.compile("[⁻⁰¹²³⁴-⁹]+")
_TERM = re.compile(r"[^/()*]+")
_MULTIPLE = r"(?:10*(?:e\d+|\^\d+)?|hundred|thousand|[mb]illion|trillion)"
_PER_MULTIPLE = re.compile(rf"/ *((?:{_MULTIPLE} +)+[A-Za-z]\w*(?:\^\d)?)(?= *(?:[/)]|$))")
_WATTS = re.compile(r"(?<![A-Za-z_])([kKgGtTM])[wW]([hH]?)(?![A-Za-z_])")
"""In any case, as in KW or kwh. A small m could be a thousandth."""
_SIGNS = str.maketrans({"\N{GREEK SMALL LETTER MU}": "u", "每": "/", "⋅": "·", "•": "·"})


def spelt_out(unit: str) -> str:
    """Such as (tce)/(1e4 CNY) for 吨标准煤/万元. A word that is not known is left as it is."""
    unit = _SUPERSCRIPT.sub(lambda power: f"^{power[0]}", unit)
    unit = unicodedata.normalize("NFKC", unit).replace("\N{MINUS SIGN}", "-").translate(_SIGNS)
    if re.fullmatch(r"1([.,]0+)?(E\+00)?", unit):  # as a number format shows it
        return "1"
    unit = _WATTS.sub(lambda w: f"{w[1].upper().replace('K', 'k')}W{w[2].lower()}", unit)
    unit = _TERM.sub(_term, f"1{unit}" if unit.startswith("/") else unit)
    return _PER_MULTIPLE.sub(r"/(\1)", unit.replace("‰", "(percent/10)"))


def _term(match: re.Match[str]) -> str:
    """What is written as one word is divided by as a whole: 元/千瓦·年 is per kW and per year."""
    words = _WORD.sub(lambda word: f" {_CHINESE[word[0]]} ", match[0]).replace("·", " ")
    return match[0] if words == match[0] else f"({' '.join(words.split()).replace(' ^', '^')})"
