from pathlib import Path

import pytest

from ddplink.data.reader.files import SHIPPED
from ddplink.top_down import cge
from ddplink.top_down.cge import tables


@pytest.fixture(scope="session")
def china():
    return cge.load()


@pytest.fixture(scope="session")
def baseline(china):
    return cge.solve(china)


@pytest.fixture(scope="session")
def shared():
    folder = Path(__file__).parents[4] / "shared"
    if not (folder / "sources" / "economy").is_dir():
        pytest.skip("the publishers' files are not in ../shared")
    return folder


@pytest.fixture(scope="session")
def bureau(shared):
    return shared / "sources" / "economy"


@pytest.fixture
def load_edited(tmp_path):
    """Load the shipped tables with some text of one of them replaced."""

    def load(file_name, old, new):
        text = (SHIPPED / "cge" / file_name).read_text(encoding="utf-8")
        assert old in text
        (tmp_path / file_name).write_text(text.replace(old, new, 1), encoding="utf-8")
        return cge.load([tmp_path, SHIPPED / "cge"])

    return load


@pytest.fixture
def load_economy(tmp_path):
    """Load an economy from lines of "receiver payer value", with only the required tables.

    It runs for two years, in which GDP grows 10% and labour 2%. Value added is Cobb-Douglas.
    """

    def write(name, header, rows):
        lines = [f"{header},value,unit,source", *(f"{row},test" for row in rows)]
        (tmp_path / f"{name}.csv").write_text("\n".join(lines), encoding="utf-8")

    def load(flows, **closure):
        rows = [",".join(flow.split()) + ",billion CNY" for flow in flows.split(",")]
        write("sam", "receiver,payer", rows)
        years = ["base_year,2000,year", "last_year,2001,year"]
        write("settings", "parameter", [*years, "capital_output_ratio,2,1"])
        paths = ["gdp_growth,,10,%", "fossil_share_growth,,0,%"]
        paths += ["labour_force,2000,100,million person", "labour_force,2001,102,million person"]
        paths += [f"{name},,1,1" for name in tables.INDICES]
        write("paths", "parameter,year", paths)
        sigma = dict.fromkeys(tables.ELASTICITIES.value, 2) | {"output": 0, "value_added": 1}
        write("elasticities", "parameter", [f"{nest},{value},1" for nest, value in sigma.items()])
        write("capital", "parameter", ["depreciation,5,%", "mobility,1,1"])
        lines = [f"{setting},{choice},1,test" for setting, choice in closure.items()]
        (tmp_path / "closure.csv").write_text("\n".join(["setting,choice,unit,source", *lines]))
        return cge.load(tmp_path)

    return load
