"""What the reader understands, and what it refuses."""

import codecs
import math

import pytest

from ddplink.data import InputError

ONE = "var y; varexo e; parameters p;\np = 0.5;\nmodel;\ny = p*y(-1) + e;\nend;\n"


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("-two^2", -4),
        ("-2^2", -4),
        ("two^-1*3", 1.5),
        ("two^-3^2", 2**-9),
        ("two*-3^2", -18),
        ("12/two/3 - 1 - 1", 0),
        ("1 < two == 1", 1),
        ("3 > two > 1", 0),
        ("1 + two >= 3", 1),
        ("(two != 2) + (two <= 2)", 1),
        ("1.5d2 + 1E-1 + .5 + 2.", 152.6),
        ("MAX(two, 3) + min(two, -1) + abs(-two) + sign(-two) + sign(0)", 3),
        ("cbrt(-4*two) + sqrt(8*two) + log10(50*two) + ln(exp(two))", 6),
        ("normcdf(0.98*two)", 0.9750021048517795),
        ("normcdf(3, 1, two)", 0.8413447460685429),
        ("normpdf(3, 1, two)", math.exp(-0.5) / math.sqrt(8 * math.pi)),
        ("erf(two/2)", 0.8427007929497149),
        ("4*atan(tan(asin(sin(acos(cos(two/8))))))", 1),
    ],
)
def test_expression_means_the_same_in_a_parameter_and_in_an_equation(load, expression, expected):
    model = load(
        f"var y; parameters two p; two = 2; p = {expression}; model; y = {expression}; end;"
    )
    assert model.parameters["p"] == pytest.approx(expected, abs=1e-14)
    assert model.steady_state()["y"] == pytest.approx(expected, abs=1e-14)


def test_comments_labels_and_case_do_not_change_the_model(load):
    model = load(
        """VAR y $y_{\\%;}$ (long_name='output; 100% // real', sector="all"), z; /* p = 9;
        */ PARAMETERS p; p = 2; // p = 8; it's not read
        % p = 7;
        Model; [name='a;b', source='x'] y = p /* + 1 */ * z; #three = 3; z - three; END;"""
    )
    assert model.steady_state().to_dict() == {"y": 6, "z": 3}
    assert model.long_names["y"] == "output; 100% // real"


@pytest.mark.parametrize(
    "save",
    [
        lambda text: codecs.BOM_UTF8 + text.encode(),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.replace("é", "碳税").encode("gbk"),
        lambda text: text.encode("cp1252"),
    ],
)
def test_file_reads_alike_however_it_was_saved(load, save):
    text = "/* é*/ var y; // é… y = 1;\nmodel; y = 2; end; % é\n"
    assert load(save(text)).steady_state()["y"] == 2
    with pytest.raises(InputError, match=r"^m\.mod, line 3: "):
        load(save(text + "forecast;\n"))


@pytest.mark.parametrize(
    ("statement", "reason"),
    [
        ("disp(oo_.steady_state);", "MATLAB code is not run"),
        ("system('ls')", "MATLAB code"),
        ("options_.irf = 3;", "MATLAB code is not run"),
        ("for i = 1:3\nsteady;", "MATLAB code is not run"),
        ("verbatim; x = 1; end;", "not a supported statement"),
        ("estimation(datafile=x);", "not a supported statement"),
        ("varexo_det d;", "not a supported statement"),
        ("var(log) z;", "options of var"),
        ("P = 0.9;", 'Did you mean "p"'),
        ("q = 1; p = q;", "whole line for MATLAB"),
        ("p = rand(1, 1);", r"rand\(\) is not supported"),
        ("p = 2^3^2;", "needs parentheses"),
        ("p = 0,5;", "unexpected"),
        ("p = 1\N{MINUS SIGN}2;", r"U\+2212"),
        ("p = y;", "endogenous variable"),
        ("y = 1;", "endogenous variable"),
        ("parameters y;", "already taken"),
        ("parameters log;", "word of the language"),
        ("model; y = p(1-e); end;", r"Is a \* missing"),
        ("model; y = y(-501); end;", "longer than 500"),
        ("model; [mcp='y>0'] y = 1; end;", "mcp"),
        ("model; y = steady_state(e); end;", "exogenous"),
        ("model; y = " + "-(" * 150 + "e" + ")" * 150 + "; end;", "levels deep"),
        ("model(differentiate_forward_vars); end;", "not supported"),
        ("initval; p = 1; end;", "a parameter"),
        ("initval; y = 1 end;", "semicolon is missing"),
        ("initval; y = 1;", 'no "end;"'),
        ("initval(all_values_required); y = 1; end;", "no value for e"),
        ("histval; y(1) = 1; end;", "period 0 and earlier"),
        ("steady_state_model; y = y + 1; end;", "before steady_state_model sets it"),
        ("shocks; var y; stderr 1; end;", "endogenous"),
        ("shocks; var e; stderr 1; var e = 2; end;", "already set"),
        ("shocks; var e; periods 1 2; values 1; end;", "one for each"),
        ("shocks; var e; periods 1:2; values 1 -2; end;", "one for each"),
        ("shocks; var e; periods 0; values 1; end;", "not a period"),
        ("shocks; var e; periods 1; end;", "expected"),
        ("shocks(surprise); end;", "not supported"),
        ("steady\ncheck;", "semicolon missing"),
        ("stoch_simul(order=1, periods=100);", "random draws"),
        ("stoch_simul(order=1, bandpass_filter=[6, 32]);", '"bandpass_filter"'),
        ("stoch_simul(order=1) z;", 'unknown name "z"'),
        ("simul(periods=10001);", "from 1 to 10,000"),
        ("perfect_foresight_solver(lmmcp);", '"lmmcp"'),
        ("/* steady;", "never closed"),
    ],
)
def test_what_is_not_understood_is_refused_with_its_line(load, statement, reason):
    with pytest.raises(InputError, match=rf"^m\.mod, line 6: .*{reason}"):
        load(ONE + statement)


def test_all_problems_come_together_each_at_its_own_line(load):
    with pytest.raises(InputError) as caught:
        load("var y z;\nmodel;\ny = 1 +\n  zz;\nz = * 2;\nend;\nforecast;")
    assert [problem.split(":")[0][-6:] for problem in caught.value.problems] == [
        "line 4",
        "line 5",
        "line 7",
    ]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("var y z; model; y = z; end;", "1 equation.* for 2 endogenous"),
        ("var y z; model; y = 1; y(-1) = 1; end;", '"z" is declared, but no equation'),
        ("var y; varexo e; model; y = 1; end;", '"e" is declared, but no equation'),
        ("var y; model; [static] y = 1; end;", "in pairs"),
        ("var y; model(linear); y = y(-1)^2; end;", "declared linear"),
        ("var y; parameters p; model; y = p; end; steady;", "have no value: p"),
        ("var y; parameters p q; p = q; model; y = p; end;", '"q" has no value yet'),
        ("var y; parameters p; p = log(-1); model; y = p; end;", "no finite real number"),
        ("var y; model; y = " + "diff(log(" * 40 + "y" + "))" * 40 + "; end;", "operations"),
        ("var y; model; y = 1; end;" + "steady;" * 201, "200 commands"),
        ("var " + " ".join(f"y{n}" for n in range(5001)) + "; model; end;", "5,000 variables"),
        ("var y; model; y = y(+1)/2 + y(-9)/4; end; simul(periods=0);", "from 1 to 10,000"),
        ("// --+ options: -Da=1 +--\nvar y; model; y = 1; end;", "options for Dynare"),
    ],
    ids=lambda text: text[:40],
)
def test_ill_formed_model_is_refused(load, text, reason):
    with pytest.raises(InputError, match=rf"^m\.mod, line 1: .*{reason}"):
        load(text).run()


def test_default_order_is_refused_unless_the_model_is_linear(load, growth):
    with pytest.raises(InputError, match=r"line 11: .*no order, which means 2"):
        load(growth + "stoch_simul(order=1);\nstoch_simul;")
    responses = load(ONE + "shocks; var e = 4; end; stoch_simul(irf=2);").run()["irf"]
    assert responses["y"].tolist() == pytest.approx([2, 1])


def test_undeclared_constant_may_feed_a_parameter(load):
    assert load(ONE + "half_life = 2;\np = 0.5^(1/half_life);").parameters == {"p": 0.5**0.5}


def test_steady_state_program_beside_the_file_is_not_passed_over(load, write):
    write("function ys = m_steadystate()", "m_steadystate.m")
    with pytest.raises(InputError, match=r"line 3: .*m_steadystate\.m"):
        load(ONE)


def test_long_sum_is_not_a_deep_expression(load):
    assert load(f"var y; model; y = {' + '.join(['1'] * 3000)}; end;").steady_state()["y"] == 3000


def test_oversized_and_binary_files_are_refused(load):
    with pytest.raises(InputError, match="1,000,000 bytes"):
        load(" " * 1_000_001)
    with pytest.raises(InputError, match="300,000 names, numbers and signs"):
        load("1+" * 150_001)
    with pytest.raises(InputError, match="not text"):
        load(b"PK\x03\x04\x00\x00")
