"""Configuration and scenario files, as people write them."""

import pytest

from ddplink.data import InputError
from ddplink.health.settings import Settings as HealthSettings
from ddplink.linking.settings import Settings as LinkSettings
from ddplink.workflow import load_scenario
from ddplink.workflow.cli import main
from ddplink.workflow.config.layers import DEFAULT_FILE, gather
from ddplink.workflow.config.schema import configuration
from ddplink.workflow.config.yaml_files import read_yaml


@pytest.fixture
def configure(tmp_path):
    def read(text, *settings):
        (tmp_path / "my.yaml").write_text(text, encoding="utf-8-sig")
        return configuration(gather(tmp_path / "my.yaml", settings))

    return read


@pytest.fixture
def scenario(tmp_path):
    def read(text):
        (tmp_path / "scenarios").mkdir(exist_ok=True)
        (tmp_path / "scenarios" / "mine.yaml").write_text(text, encoding="utf-8")
        return load_scenario("mine", tmp_path)

    return read


def test_defaults(configure):
    config = configure("")
    assert (config.link.tolerance, config.run.scenarios) == (0.10, ("REF", "DDP"))


def test_default_file_has_every_key_and_the_defaults_of_the_python_functions():
    written, config = read_yaml(DEFAULT_FILE), configuration({})
    assert {name: set(keys or ()) for name, keys in written.items()} == {
        name: set(keys) for name, keys in config.model_dump().items()
    }
    assert config.link.model_dump(exclude_none=True) == LinkSettings().model_dump()
    assert config.health.model_dump(exclude={"risk_curves"}) == HealthSettings().model_dump()


def test_scenarios_name_may_hold_a_dot(tmp_path):
    (tmp_path / "scenarios").mkdir()
    (tmp_path / "scenarios/1.5C.yaml").write_text("extends: DDP")
    config = configuration({"run.data": tmp_path, "run.scenarios": "1.5C"})
    config.sources.check_overlay()
    assert config.sources.scenario(config.run.scenarios[1]).name == "1.5C"


def test_one_setting_leaves_its_siblings(configure):
    config = configure("link:\n  tolerance: 1e-3\n  max_rounds: 5\nhealth:\n", "link.max_rounds=7")
    assert (config.link.tolerance, config.link.max_rounds) == (0.001, 7)


def test_paths_start_from_their_file_or_else_from_the_working_folder(
    configure, tmp_path, monkeypatch
):
    for name in ("other.csv", "model.py", "here/model.py"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    monkeypatch.chdir(tmp_path / "here")
    text = "run: {data: tables, out: a}\nreport.compare: other.csv\nlink.energy_command: R model.py"
    config = configure(text, "run.out=b")
    assert (config.run.data, config.run.out) == (tmp_path / "tables", tmp_path / "here/b")
    assert config.report.compare == (tmp_path / "other.csv",)
    assert config.link.energy_command == ("R", str(tmp_path / "model.py"))


def test_false_is_false_and_no_is_a_name(configure):
    config = configure("", "run.alone=false", "run.scenarios=[NO, 2060]")
    assert config.run.alone is False
    assert config.run.scenarios == ("REF", "NO", "2060")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("link.tolerance: 0.1\nlink: {tolerance: 0.2}", "my.yaml, link.tolerance: is given twice"),
        ("link:\n  tolerence: 0.1", 'link.tolerence: unknown key .* Did you mean "tolerance"'),
        ("link:\n  tolerance: 0.1\n  tolerance: 0.2", "my.yaml, line 3: .* given twice"),
        ("link: {tolerance: 10}", "link.tolerance: should be less than 1, not 10"),
        ("link: {max_rounds: true}", "true is not a number"),
        ("health: {vsl: .nan}", "health.vsl"),
        ("run: {scenarios: [../up]}", "not a name"),
        ("run: {scenarios: [net.]}", "not a name"),
        ("run: {scenarios: [IAMC.csv]}", "is a file of the output folder"),
        ("run: {out: 'a{1}'}", "braces"),
        ("link: 0.1", 'expected "key: value" pairs'),
        ("- link", 'expected lines of the form "key: value"'),
        ("link: {tolerance", "my.yaml, line 1"),
    ],
)
def test_bad_configuration_is_refused(configure, text, message):
    with pytest.raises(InputError, match=message):
        configure(text)


def test_ddp_cuts_are_those_of_the_papers_table_3():
    reference, deep = [11.88, 12.26, 12.87, 13.35, 13.91], [10.58, 9.97, 9.96, 8.57, 7.71]
    cuts = [1 - d / r for d, r in zip(deep, reference, strict=True)]
    given = load_scenario("DDP").co2_cap.below_reference
    assert list(given) == list(range(2030, 2061, 5))
    assert list(given.values()) == pytest.approx([*cuts, 0.55, 0.65], abs=5e-4)


def test_extending_replaces_keys_and_adds_constraints(scenario):
    mine = scenario(
        "extends: DDP\n"
        "co2_cap: {tonnes: {2030: 9000, 2040: 5e3}}\n"
        "constraints: {own: {quantity: capacity, of: [wind], at_least: {2030: 1}, unit: TW}}"
    )
    assert (mine.same_as_reference_until, mine.description) == (2025, "")
    assert set(mine.constraints) == {"own", *load_scenario("DDP").constraints}
    assert mine.co2_cap.resolve([2025, 2030, 2035, 2050], None) == {2030: 9e3, 2035: 7e3, 2050: 5e3}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("extends: mine", "extending itself"),
        ("extends: DPP", 'mine.yaml, extends: unknown scenario "DPP"'),
        ("co2_cap: {below_reference: {2030: 10.9}}", "co2_cap.below_reference.2030"),
        ("co2_cap: {below_reference: {2030: 0.1}, tonnes: {2030: 1}}", "not both"),
        ("constraints: {a: {quantity: capacity, of: [wind], atleast: {}}}", 'mean "at_least"'),
        ("constraints: {a: {quantity: capacity, of: wind, equal: {2030: 1}}}", r"such as \[wind\]"),
    ],
)
def test_bad_scenario_is_refused(scenario, text, message):
    with pytest.raises(InputError, match=message):
        scenario(text)


def test_cap_in_tonnes_instead_of_megatonnes_is_refused(scenario):
    with pytest.raises(InputError, match=r"co2_cap\.tonnes\.2030: .* Caps are in Mt"):
        scenario("co2_cap: {tonnes: {2030: 9.5e9}}")


def test_percent_sign_and_unit_count_once(scenario):
    cars = "{quantity: activity, of: [a], share_of: [b], at_least: {2040: 60%}, unit: '%'}"
    constraint = scenario(f"constraints: {{cars: {cars}}}").constraints["cars"]
    assert (constraint.at_least, constraint.unit) == ({2040: 0.6}, "1")


def test_check_passes_the_shipped_inputs():
    assert main(["check"]) == 0


def test_ddp_inherits_a_tax_of_ref_but_cannot_have_its_own_while_it_follows(tmp_path, capsys):
    (tmp_path / "scenarios").mkdir()
    (tmp_path / "scenarios/REF.yaml").write_text("carbon_tax: {2025: 80, 2060: 300}")
    (tmp_path / "scenarios/early.yaml").write_text("extends: DDP\ncarbon_tax: {2025: 90}")
    assert main(["check", "--data", str(tmp_path)]) == 0
    assert main(["check", "--data", str(tmp_path), "--set", "run.scenarios=early"]) == 2
    assert "differs from the reference's in 2025" in capsys.readouterr().err


def test_check_reports_all_modules_together(tmp_path, capsys):
    for name, text in {
        "health/response.csv": "nothing here",
        "cge/setings.csv": "",
        "scenarios/DDP.yaml": "constraints: {a: {quantity: activity, of: [wnd], equal: {2030: 1}}}",
    }.items():
        (tmp_path / name).parent.mkdir()
        (tmp_path / name).write_text(text)
    assert main(["check", "--data", str(tmp_path)]) == 2
    said = capsys.readouterr().err
    for expected in ("health/response.csv", 'mean "settings.csv"', 'mean "wind"'):
        assert expected in said


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("enrgy/flows.csv", 'Did you mean "energy"'),
        ("flows.csv", "belongs in"),
        ("a.txt", "none of"),
        ("scenarios/ddp.yaml", "Rename it DDP.yaml"),
        ("scenarios/DDP.YAML", "Rename it DDP.yaml"),
        ("scenarios/DDP.txt", "Rename it DDP.yaml"),
        ("scenarios/1.5C.yaml.txt", "Rename it 1.5C.yaml"),
        ("scenarios/mine.yaml.txt", "Rename it mine.yaml"),
    ],
)
def test_misplaced_tables_are_not_silently_ignored(tmp_path, capsys, entry, message):
    (tmp_path / entry).parent.mkdir(exist_ok=True)
    (tmp_path / entry).touch()
    assert main(["check", "--data", str(tmp_path)]) == 2
    assert message in capsys.readouterr().err
