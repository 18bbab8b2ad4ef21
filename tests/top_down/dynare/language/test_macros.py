import pytest

from ddplink.data import InputError
from ddplink.top_down.dynare.language.macros import expand


@pytest.fixture
def expanded(write):
    return lambda text, **defines: " ".join(
        line.text for line in expand(write(text), defines)[0] if line.text
    )


@pytest.mark.parametrize(
    ("expression", "as_dynare_gives_it"),
    [
        ("1/3", "0.333333333333333"),
        ("1e20", "1e+20"),
        ("100000", "100000"),
        ("-2^2", "-4"),
        ("2^-1", "0.5"),
        ("1+1:3", "[2, 3]"),
        ("1:2:6", "[1, 3, 5]"),
        ("3:1", "[]"),
        ('"x" + "y"', "xy"),
        ("L[2:3]", "[2, b]"),
        ("L - [2]", "[1, b]"),
        ("2 in L", "true"),
        ("true == 1", "false"),
        ("1 < 2 == true", "true"),
        ("0 && undefined", "false"),
        ("!defined(nothing) || 0", "true"),
        ('length("abc") + mod(-3, 2)', "2"),
    ],
)
def test_macro_expression(expanded, expression, as_dynare_gives_it):
    assert expanded(f'@#define L = [1, 2, "b"]\n@{{{expression}}}') == as_dynare_gives_it


def test_conditions_and_loops_nest(expanded):
    text = """
@#define last = 1 + \\\\
   3 // a comment
@#for (name, lag) in [("a", 1), ("b", 2), ("c", 3), ("d", 4)] when lag < last
  @# if name == "a"
first
  @# elseif lag == 2
@{name}(@{-lag})
  @# else
other
  @# endif
@#endfor
"""
    assert expanded(text) == "first b(-2) other"


def test_supplied_variable_takes_the_place_of_a_guarded_default(expanded):
    text = '@#ifndef goods\n@#define goods = ["a"]\n@#endif\n@{goods}'
    assert (expanded(text), expanded(text, goods=["b", "c"])) == ("[a]", "[b, c]")


def test_supplied_variable_is_never_silently_lost(expanded):
    with pytest.raises(InputError, match=r"line 1: .*@#ifndef banks"):
        expanded("@#define banks = 1", banks=0)
    with pytest.raises(InputError, match='no macro variable "bank"'):
        expanded("@#ifdef banks\n@#endif", bank=0)


def test_error_names_the_original_line_through_includes_and_loops(load, write):
    write('\n@#for i in ["a", "b"]\ny_@{i} = x_@{i};\n@#endfor', "parts/firms.inc")
    with pytest.raises(InputError, match=r'^parts/firms\.inc, line 3: unknown name "x_b"'):
        load('var y_a y_b; varexo x_a;\n@#includepath "parts"\nmodel;\n@#include "firms.inc"\nend;')


def test_include_stays_within_the_models_folder(expanded, write, tmp_path):
    (outside := tmp_path / "outside.inc").write_text("text")
    (write("").parent / "link.inc").symlink_to(outside)
    for name in ("../outside.inc", outside, "link.inc"):
        with pytest.raises(InputError, match=r"line 1: .*outside the model's folder"):
            expanded(f'@#include "{name}"')


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ('@#include "m.mod"', "more than 30 deep"),
        ('@#include "absent.inc"', "found no file"),
        ("@#if 1\n" * 40, "more than 30 deep"),
        ("@#for i in 1:1e9\n@#endfor", "more than 200,000"),
        ("@#for i in 1:9999\n@#for j in 1:9999\n@#endfor\n@#endfor", "200,000 steps"),
        ("@#define a = [1]\n@#for i in 1:99\n@#define a = [a, a]\n@#endfor", "200,000 steps"),
        ('@#define a = "x"\n@#for i in 1:99\n@#define a = a + a\n@#endfor', "200,000 steps"),
        ("@#for i in 1:9999\n" + "x" * 1000 + "\n@#endfor", "2,000,000 characters"),
        ("@#if 1", "has no @#endif"),
        ("@#endfor", "no open @#for"),
        ("@#if 0\n@#else if 1\n@#endif", "nothing but"),
        ("@#define f(x) = x", "Macro functions"),
        ('@#if "yes"\n@#endif', "boolean or a number"),
        ('@#error "choose a case"', "choose a case"),
        ("@#echomacrovars", "not supported"),
        ("@{missing}", "unknown macro variable"),
        ("@{1/0}", "has no value"),
        ("@{1", "not closed"),
        ("@#define a = [1]\n@{a[0]}", "not among 1 to 1"),
    ],
)
def test_faulty_or_runaway_macro_is_refused_with_its_line(expanded, text, reason):
    with pytest.raises(InputError, match=rf"^m\.mod, line \d+: .*{reason}"):
        expanded(text)
