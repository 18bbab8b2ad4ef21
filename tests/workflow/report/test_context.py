"""The report's own tables, and the IAMC files that a user adds."""

from dataclasses import replace

import pandas as pd
import pytest

from ddplink.data import SHIPPED, InputError
from ddplink.workflow.cli import main
from ddplink.workflow.config.schema import configuration
from ddplink.workflow.pipeline import Pipeline
from ddplink.workflow.report.compared import read_compared
from ddplink.workflow.report.context import load_context
from ddplink.workflow.report.sections.other_studies import other_models
from ddplink.workflow.report.view import RunView

HEADER = "Model,Scenario,Region,Variable,Unit,2030,2050\n"
CO2 = "M,S,CHN,Emissions|CO2|Energy,Gt CO2/yr,10,\n"


def written(folder, text):
    path = folder / "theirs.csv"
    path.write_text(text, encoding="utf-8")
    return path


def test_figures_are_converted_and_other_regions_left(tmp_path):
    rows = [
        "M,S,CHN,Secondary Energy|Electricity,TWh/yr,1000,2000",
        "M,S,CHN,Emissions|Kyoto Gases,kt CO2-equiv/yr,3000,N/A",
        "M,S,World,Final Energy,EJ/yr,400,500",
    ]
    pathways, _ = read_compared(written(tmp_path, HEADER + CO2 + "\n".join(rows)))
    expected = [{2030: 10_000}, {2030: 3.6, 2050: 7.2}, {2030: 3}]
    assert [p.values for p in pathways] == [pytest.approx(values) for values in expected]


def test_workbook_is_read_like_the_csv_file(tmp_path):
    pd.read_csv(written(tmp_path, HEADER + CO2)).to_excel(tmp_path / "a.xlsx", index=False)
    (pathway,), _ = read_compared(tmp_path / "a.xlsx")
    assert pathway.values == {2030: 10_000}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (HEADER + CO2.replace("Gt CO2", "Gt C"), 'row 2, column "unit": cannot convert "Gt C/yr"'),
        (HEADER + CO2.replace("Gt CO2", "Gt CO2e"), 'row 2, column "unit"'),
        (HEADER + CO2.replace("Gt CO2/yr", ""), 'row 2, column "unit"'),
        (HEADER + CO2.replace("10", "ten"), 'row 2, column "2030": "ten" is not a number'),
        (HEADER + CO2.replace("10", "10%"), 'row 2, column "2030"'),
        (HEADER + CO2.replace("10,", "10,000,5"), "row 2: has more cells"),
        (HEADER + CO2 + CO2, "row 3: repeats row 2"),
        (HEADER + CO2.replace("CHN", "USA") + CO2.replace("CHN", "IND"), 'none is "China"'),
        (HEADER.replace("Unit", "Units") + CO2, 'has no column "unit"'),
        (HEADER.replace("2050", "2030") + CO2, '"2030" twice'),
        (HEADER.replace("2030,2050", "Year,Value") + CO2, "no column of a year"),
        (HEADER, "no figure to compare"),
    ],
)
def test_bad_file_is_refused_with_its_place_and_cause(tmp_path, text, cause):
    with pytest.raises(InputError) as refusal:
        read_compared(written(tmp_path, text))
    assert "theirs.csv" in str(refusal.value)
    assert cause in str(refusal.value)


def test_check_refuses_a_bad_file(tmp_path, capsys, lean_flags):
    path = written(tmp_path, HEADER + CO2.replace("Gt CO2", "EJ"))
    assert main(["check", "--set", f"report.compare={path}", *lean_flags]) == 2
    assert 'theirs.csv, row 2, column "unit"' in capsys.readouterr().err


def test_run_does_not_replace_the_file_that_it_compares_with(tmp_path):
    (tmp_path / "iamc.csv").touch()
    with pytest.raises(InputError, match="Compare with a copy"):
        configuration({"run.out": tmp_path, "report.compare": tmp_path / "iamc.csv"})


def test_files_content_is_in_the_manifest_and_the_reports_fingerprint(tmp_path):
    jobs = set()
    for value in ("10", "11"):
        (tmp_path / value).mkdir()
        path = written(tmp_path / value, HEADER + CO2.replace("10", value))
        pipeline = Pipeline(configuration({"report.compare": path}))
        assert not pipeline.manifest()["inputs"]["compare/1/theirs.csv"]["shipped"]
        jobs.add(pipeline.tables("report")({})["named files"])
    assert len(jobs) == 2


def test_users_file_is_drawn_with_its_scope_and_dollars_are_not(results, iamc, tmp_path):
    path = written(tmp_path, HEADER + CO2 + "M,S,CHN,Price|Carbon,US$2010/t CO2,50,100\n")
    changed = replace(results, context=load_context(SHIPPED / "report", [path]))
    _, charts, *_, note = other_models(RunView(changed, iamc)).blocks
    drawn = charts.charts[0].figure["data"]
    assert [trace["name"] for trace in drawn] == ["REF", "DDP", "M, S (CHN)"]
    assert drawn[-1]["y"] == [10_000]
    assert note.text.startswith("Price|Carbon of theirs.csv is not drawn")


@pytest.mark.parametrize(
    ("row", "cause"),
    [("Primary Energy|Coal,2010,3,Mt", '"unit"'), ("Primary Energy,2010,3,EJ/yr", '"variable"')],
)
def test_bad_statistic_is_refused(tmp_path, row, cause):
    (tmp_path / "history.csv").write_text(f"variable,year,value,unit,source\n{row},NBS\n")
    with pytest.raises(InputError, match=rf"history\.csv, row 2, column {cause}"):
        load_context([tmp_path, SHIPPED / "report"])
