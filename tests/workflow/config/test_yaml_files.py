"""YAML means what its writer meant, and is refused quickly beyond its limits."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ddplink.data import InputError
from ddplink.data.settings import Number, Section
from ddplink.workflow.config.yaml_files import line_of, parse_yaml, read_yaml, validated


class Plant(Section):
    name: str = ""
    cost: Number = 0


def plant(text):
    return validated(Plant, parse_yaml(text, "my.yaml"), "my.yaml")


@pytest.mark.parametrize(
    ("text", "number"),
    [("1e-3", 0.001), ("1.5e+3", 1500), ("010", 10), ("1_000", 1000), ("-.5", -0.5), ("5%", 0.05)],
)
def test_number_is_decimal(text, number):
    assert plant(f"cost: {text}").cost == number


@pytest.mark.parametrize(
    "text", ["1:30", "0x10", "0b1", "1_5", "2030-01-01", "1,000", ".inf", "on"]
)
def test_what_only_yaml_takes_for_a_number_is_refused(text):
    with pytest.raises(InputError, match=r"my\.yaml, cost: .* is not a number"):
        plant(f"cost: {text}")


@pytest.mark.parametrize("name", ["NO", "NA", "off", "007", "1:30", "2020_2030", "2030-13-01", "="])
def test_name_stays_a_name(name):
    assert plant(f"name: {name}").name == name


def test_lists_anchors_and_merges_work():
    text = "a: &a {x: [1,2,3], y: [100, 200], z: false}\nb: {<<: *a, y: ~}"
    assert parse_yaml(text, "")["b"] == {"x": [1, 2, 3], "y": None, "z": False}


def doubling(levels, form):
    lines = (f"a{n + 1}: &a{n + 1} " + form.replace("@", f"*a{n}") for n in range(levels))
    return "a0: &a0 {x: 1}\n" + "\n".join(lines)


REFUSED = {
    "misspelt key": ("cots: 1", 'Did you mean "cost"'),
    "key twice": ("cost: 1\ncost: 2", 'line 2: the key "cost" is given twice'),
    "year twice": ("{2030: 1, 2030.0: 2}", "given twice"),
    "thousands in a list": ("cost: [3,500, 4,500]", "3,500 would be read as two figures"),
    "thousand alone in a list": ("cost: [1,000]", "1,000 would be read as two figures"),
    "decimal comma in a path": ("cost: {2030: 0,5}", "0,5 would be read as two figures"),
    "tab": ("a:\n\tb: 1", "line 2: .* Indent with spaces"),
    "Windows path": (r'name: "C:\data"', "single quotes"),
    "full-width colon": ("name: a\ncost\N{FULLWIDTH COLON}1\n", "Line 2 has a full-width colon"),
    "full-width comma": ("cost: {2030: 1\N{FULLWIDTH COMMA}2040: 2}", "a full-width comma"),
    "full-width indent": ("a:\n\N{IDEOGRAPHIC SPACE}b: 1", "line 2: .* full-width spaces"),
    "tight colon": ("name: a\ncost:1\n", "Line 2 has no space after its colon"),
    "bare percent sign": ("name: %", "in quotes"),
    "blank": ("cost:", "cost: is blank"),
    "wrong tag": ("cost: !!bool 1", "not valid YAML"),
    "deep": ("[" * 100_000, "limit of 30 levels"),
    "deep by aliases": (doubling(40, "[@]"), "limit of 30 levels"),
    "aliases": (doubling(20, "[@, @, @]"), "limit of 100,000 values"),
    "merges": (doubling(12, "{<<: [@, @, @, @, @]}"), "limit of 100,000 values"),
    "loop": ("&a [*a]", "inside what it stands for"),
}


@pytest.mark.parametrize("form", REFUSED)
def test_form_is_refused_with_its_cause(form):
    text, cause = REFUSED[form]
    with pytest.raises(InputError, match=cause):
        plant(text)


def test_file_beyond_the_limit_is_refused(tmp_path):
    (tmp_path / "my.yaml").write_text("#" * 1_000_001)
    with pytest.raises(InputError, match="limit of 1,000,000 bytes"):
        read_yaml(tmp_path / "my.yaml")


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("煤电", "utf-8-sig"), ("煤电", "utf-16"), ("煤电", "gbk"), ("2°C", "cp1252")],
)
def test_file_as_notepad_saves_it(tmp_path, name, encoding):
    (path := tmp_path / "my.yaml").write_bytes(f"plant:\r\n  name: {name}\r\n".encode(encoding))
    assert read_yaml(path) == {"plant": {"name": name}}
    assert line_of(path, ["plant", "name"]) == 2


@settings(derandomize=True, database=None, deadline=None, max_examples=300)
@given(st.lists(st.sampled_from([*"[]{},:-?'\"\n\t 01.a", ": ", "&a ", "*a", "<<", "!!int "])))
def test_any_text_is_read_or_refused_with_its_place(parts):
    try:
        plant("".join(parts))
    except InputError as error:
        assert all(problem.startswith("my.yaml") for problem in error.problems)
