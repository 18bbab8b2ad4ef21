"""A guess at the encoding never changes a name or a unit."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ddplink.data.reader.files import decode

CHINESE = [
    *"煤电氢氨油气钢水风元吨京鲁沪",
    "煤炭",
    "煤炉",
    "钢铁",
    "元/千瓦",
    "光伏PV",
    "国家统计局",
    "μg/m3",
    *("燃煤CHP", "CCS煤", "万kW", "亿kWh", "kW·h", "2020\u20142030", "2020\u20132030"),
]
WESTERN = [
    *("µg/m³", "µg", "m³", "m²", "°C", "20°", "±5", "€/t", "5 \xd7 3", "§3", "½", "à"),
    *("Böhringer", "café", "Größe", "Énergie", "São Paulo", "ação", "Ørsted", "ÉTÉ", "“a”"),
    *("China\u2019s", "2020\u20132030", "1\xa0234", "a…"),
]


def row(words):
    return f"name,unit\n{','.join(words)},a\n"


@pytest.mark.parametrize(("words", "encoding"), [(CHINESE, "gbk"), (WESTERN, "cp1252")])
def test_a_single_word_is_enough_to_tell_the_encoding(words, encoding):
    for text in (row([word]) for word in words):
        assert decode(text.encode(encoding)) == text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_unicode_is_never_taken_for_a_code_page(encoding):
    for text in (row([word]) for word in [*CHINESE, *WESTERN, "\u03b1", "Росстат"]):
        assert decode(text.encode(encoding)) == text


def test_text_with_two_fair_readings_is_refused_with_both():
    with pytest.raises(ValueError, match=r'line 2 has "A区" if this is GBK, and "AÇø" if it is'):
        decode(row(["A区"]).encode("gbk"))


@pytest.mark.parametrize(
    "content",
    [
        row(["Böhringer"]).encode() + row(["µg/m³"]).encode("cp1252"),
        row(["国家统计局"]).encode()[:-4],
        row(["Росстат"]).encode("cp1251"),
        row(["Цена", "Нефтегаз"]).encode("cp1251"),
        row(["石炭火力発電"]).encode("shift_jis"),
        row(["燃煤發電"]).encode("big5"),
    ],
)
def test_mixed_cut_or_other_encoding_is_refused(content):
    with pytest.raises(ValueError, match="Save it as UTF-8"):
        decode(content)


EVERYDAY = [bytes([a, b]).decode("gbk") for a in range(0xB0, 0xD7) for b in range(0xA1, 0xFF)]


@settings(derandomize=True, database=None, deadline=None, max_examples=300)
@given(
    st.tuples(st.lists(st.sampled_from(WESTERN), min_size=1), st.just("cp1252"))
    | st.tuples(st.lists(st.text(EVERYDAY, min_size=2), min_size=1), st.just("gbk"))
)
def test_text_is_read_back_or_refused(case):
    words, encoding = case
    with suppress(ValueError):
        assert decode(row(words).encode(encoding)) == row(words)
