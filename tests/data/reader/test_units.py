"""Units convert by their definitions, and one that could be misread is refused."""

import subprocess
import sys

import pytest

from ddplink.data.reader.units import SHIPPED_FACTORS, conversion_factor, factor_by_pint


@pytest.mark.parametrize(
    ("unit", "expected", "factor"),
    [
        ("CNY/MW", "CNY/kW", 1e-3),
        ("TWh", "PJ", 3.6),
        ("Mtce", "PJ", 29.308),
        ("kgce/t", "GJ/t", 0.029308),
        ("kt", "t", 1e3),
        ("tonnes", "t", 1),
        ("10^4 t", "Mt", 0.01),
        ("10^12 J", "PJ", 1e-3),
        ("1e-5/yr", "1/yr", 1e-5),
        ("100 million yuan", "billion CNY", 0.1),
        ("CNY_2020", "CNY", 1),
        ("%", "1", 0.01),
        ("g/t", "ppm", 1),
        ("\N{MICRO SIGN}g/m\N{SUPERSCRIPT THREE}", "ug/m3", 1),
        ("km2", "m2", 1e6),
        ("hm2", "m2", 1e4),
        ("km3", "m3", 1e9),
        ("Gm2", "billion m2", 1),
        ("10⁴ t", "Mt", 0.01),
        ("1.0", "1", 1),
        ("1.00E+00", "1", 1),
        ("‰", "1", 0.001),
        ("tce/10^4 CNY", "GJ/CNY", 0.0029308),
        ("t/million person", "kg/person", 0.001),
        ("CNY/yr billion", "billion CNY/yr", 1),
        ("CNY/kW·yr", "CNY/MW/yr", 1000),
        ("元/千瓦", "CNY/MW", 1000),
        ("元\N{FULLWIDTH SOLIDUS}千瓦·年", "CNY/kW/yr", 1),
        ("元/(千瓦·年)", "CNY/kW/yr", 1),
        ("元每千瓦时", "CNY/MWh", 1000),
        ("万元/万千瓦", "CNY/kW", 1),
        ("万吨", "Mt", 0.01),
        ("万t", "Mt", 0.01),
        ("千万吨/年", "Mt/yr", 10),
        ("亿元", "billion CNY", 0.1),
        ("万亿元", "billion CNY", 1000),
        ("亿千瓦时", "TWh", 0.1),
        ("万吨标准煤", "PJ", 0.29308),
        ("吨标准煤/万元", "kgce/CNY", 0.1),
        ("克标煤/千瓦时", "kgce/MWh", 1),
        ("亿人公里", "billion pkm", 0.1),
        ("万平方米", "m2", 1e4),
        ("千米²", "m2", 1e6),
        ("微克/立方米", "ug/m3", 1),
        ("1/10万", "1", 1e-5),
        ("元/KW", "CNY/MW", 1000),
        ("亿kwh", "TWh", 0.1),
        ("亿千瓦·时", "TWh", 0.1),
        ("ng/cm3", "ug/m3", 1000),
        ("每年", "1/yr", 1),
        ("CNY/t", "million CNY/(万吨)", 0.01),
    ],
)
def test_unit_converts_by_its_definition(unit, expected, factor):
    assert conversion_factor(unit, expected) == factor


@pytest.mark.parametrize(
    ("unit", "expected"),
    [
        *[("GW", "PJ"), ("USD", "CNY"), ("t", "t/yr"), ("widgets", "t"), ("t/", "t"), ("-", "1")],
        *((unit, "CNY") for unit in ("美元", "万日元", "兆元", "2020年元", "€ CNY", "元/吨")),
    ],
)
def test_unit_of_another_kind_is_refused(unit, expected):
    with pytest.raises(ValueError, match="cannot convert"):
        conversion_factor(unit, expected)


@pytest.mark.parametrize(
    ("unit", "expected", "reason"),
    [
        ("2020 CNY", "CNY", "power of ten"),
        ("CNY (2020)/kW", "CNY/kW", "power of ten"),
        ("CNY/ton", "CNY/t", "ambiguous"),
        ("million tons", "Mt", "ambiguous"),
        ("mt", "Mt", "ambiguous"),
        ("CNY/mWh", "CNY/GJ", "ambiguous"),
        ("Mm²", "m2", "ambiguous"),
        ("CNY/MBtu", "CNY/GJ", "ambiguous"),
        ("CNY/mw", "CNY/kW", "cannot convert"),
        ("mCNY", "CNY", "milliCNY"),
        ("mtonnes", "Mt", "1e6 for millions"),
        ("mpkm", "pkm", "1e6 for millions"),
        ("pJ", "PJ", "picojoule"),
        ("Mt/pa", "Mt/yr", "picoyear"),
        ("1,5 t", "t", "character"),
        ("t # thousands", "t", "character"),
        ("100", "1", "not a unit"),
        ("9**9**9 t", "t", "power"),
    ],
)
def test_unit_that_arithmetic_would_misread_is_refused(unit, expected, reason):
    with pytest.raises(ValueError, match=reason):
        conversion_factor(unit, expected)


def test_every_shipped_factor_is_exactly_pints():
    assert {pair: factor_by_pint(*pair) for pair in SHIPPED_FACTORS} == SHIPPED_FACTORS


def test_shipped_tables_and_scenarios_do_not_load_pint():
    """If this fails, add the new pair of units to SHIPPED_FACTORS."""
    code = """
import sys
from ddplink import health, linking
from ddplink.data.reader import units
from ddplink.linking.scenario import check_scenario
from ddplink.top_down import dsge, sfc
from ddplink.workflow import load_scenario

units.factor_by_pint = lambda *pair: sys.exit(f"no shipped factor for {pair}")
inputs, _, _, _ = linking.load(), health.load(), dsge.load(), sfc.load()
for name in ("REF", "DDP", "NZ2060"):
    check_scenario(inputs.energy, load_scenario(name), is_reference=name == "REF")
"""
    subprocess.run([sys.executable, "-c", code], check=True)


def test_reader_imports_no_large_library():
    code = (
        "import sys, ddplink.data.reader;"
        "sys.exit(bool({'pandas', 'pydantic', 'numpy', 'openpyxl', 'pint'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
