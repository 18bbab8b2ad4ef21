"""Files that are not declared tables are read_regions in the same forms."""

import pytest

from ddplink.bottom_up.osemosys.read import read_regions
from ddplink.data import InputError
from ddplink.health.risk_curves import read_risk_curves
from ddplink.top_down.cge.sam.concordance import read_concordance
from ddplink.top_down.cge.sam.input_output import read_input_output
from ddplink.workflow.report.compared import read_compared

IAMC = ["Model", "Scenario", "Region", "Variable", "Unit", 2030]
CODES = ["FU101", "FU102", "FU103", "FU201", "FU202", "EX", "IM", "GO"]


@pytest.fixture(params=["workbook", "decimal commas"])
def save(request, tmp_path, workbook):
    def save(name, rows):
        if request.param == "workbook":
            return workbook(tmp_path / f"{name}.xlsx", [["A title"], *rows])
        lines = (";".join(map(str, row)).replace(".", ",") for row in rows)
        (tmp_path / f"{name}.csv").write_text("\n".join(lines), encoding="gbk")
        return tmp_path / f"{name}.csv"

    return save


def test_compared_pathway(save):
    path = save("other", [IAMC, ["模型", "low", "China", "Final Energy", "亿吨标准煤/年", 2.5]])
    (pathway,), _ = read_compared(path)
    assert (pathway.model, pathway.values) == ("模型", {2030: pytest.approx(2.5 * 2.9308)})


@pytest.mark.parametrize("blank", ["model", "scenario", "region"])
def test_compared_row_that_leaves_a_name_to_the_row_above_is_refused(save, blank):
    first = ["mine", "low", "China", "Final Energy", "EJ/yr", 2.5]
    second = ["mine", "low", "China", "Primary Energy", "EJ/yr", 3.5]
    second[IAMC.index(blank.title())] = ""
    with pytest.raises(InputError, match=f'column "{blank}": is blank'):
        read_compared(save("other", [IAMC, first, second]))


@pytest.mark.parametrize("headings", [("COPD_ALL", "notes"), ("COPD all", "Source")])
def test_risk_curves(save, headings):
    risks = {"LOW": 1.125, "MEAN": 1.25, "UP": 1.5}
    rows = [[name, c, risk if c else 1, "seen"] for name, risk in risks.items() for c in (0, 50)]
    path = save("curves", [["estimate", "concentration", *headings], *rows])
    (curve,) = read_risk_curves(path, {"copd": "COPD"}, (0,), (0, 50))
    assert {(1, 1.125), (1, 1.25), (1, 1.5)} <= set(vars(curve).values())


def test_osemosys_tables(save, tmp_path):
    sets = {"REGION": "R", "YEAR": 2020, "TIMESLICE": "all", "MODE_OF_OPERATION": 1}
    for name, member in (sets | {"TECHNOLOGY": "煤电", "FUEL": "power"}).items():
        save(name, [["VALUE"], [member]])
    save("YearSplit", [["TIMESLICE", "YEAR", "VALUE"], ["all", 2020, 1]])
    save("DiscountRate", [["REGION", "VALUE", "notes"], ["R", 0.075, "ours"]])
    (region,) = read_regions(tmp_path)
    assert region["DiscountRate"].value() == 0.075


def test_input_output_table(save):
    added = ([f"VA00{n}", 1] for n in range(1, 5))
    rows = [["code", "01", "TIU", *CODES], ["01", 2.5e5 + 0.5, 0, *[1] * 8], ["TII"], *added]
    assert read_input_output(save("table", rows)).intermediate == pytest.approx(2.500005)
    rows[1][1] = "=1+1"
    with pytest.raises(InputError, match=r'column 2: "=1\+1" is'):
        read_input_output(save("table", rows))


def test_concordance(save):
    path = save("sectors", [["position", "sector"], [1, "农业"], ["2-3", "工业"]])
    assert read_concordance(path, ["a", "b", "c"], None).sector_of == ["农业", "工业", "工业"]
