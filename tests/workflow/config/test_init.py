"""`ddplink init`."""

import pickle
import re

import pytest

from ddplink.workflow import load_inputs, load_scenario
from ddplink.workflow.cli import main
from ddplink.workflow.config.layers import gather
from ddplink.workflow.config.schema import configuration


@pytest.mark.parametrize("flags", [[], ["--xlsx"]])
def test_untouched_copy_passes_and_is_the_shipped_model(tmp_path, flags):
    folder = tmp_path / "我的 研究"
    assert main(["init", str(folder), *flags]) == 0
    assert main(["check", "--config", str(folder / "config.yaml")]) == 0
    copied, shipped = load_inputs(folder / "data"), load_inputs()
    assert copied.energy.technologies.keys() == shipped.energy.technologies.keys()
    assert copied.carrier_prices.equals(shipped.carrier_prices)
    assert pickle.loads(pickle.dumps(copied.curves)) == shipped.curves
    assert load_scenario("DDP", folder / "data") == load_scenario("DDP")


def test_configuration_has_the_defaults_and_its_comments_are_valid(tmp_path):
    main(["init", str(tmp_path)])
    file = tmp_path / "config.yaml"
    config = configuration(gather(file))
    assert (config.run.data, config.run.out) == (tmp_path / "data", tmp_path / "results")
    folders = {"run": {"data", "out"}}
    assert config.model_dump(exclude=folders) == configuration({}).model_dump(exclude=folders)

    file.write_text(re.sub(r"(?m)^  # (cheaper|  )", r"  \1", file.read_text()))
    file.write_text(file.read_text().replace("  vsl:", "  vsl: 5e6"))
    config = configuration(gather(file))
    assert (config.health.vsl, config.overrides["cheaper solar"].times) == (5e6, 0.8)
    assert main(["check", "--config", str(file)]) == 0


def test_nothing_of_the_users_is_replaced(tmp_path, capsys):
    (tmp_path / "data").mkdir()
    assert main(["init", str(tmp_path)]) == 2
    assert "is there already" in capsys.readouterr().err
    assert [path.name for path in tmp_path.rglob("*")] == ["data"]
