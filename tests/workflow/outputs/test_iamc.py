"""The IAMC table of the default run."""

from dataclasses import replace
from zipfile import ZipFile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from ddplink.linking.handoff import write_table
from ddplink.workflow.outputs.iamc import headline_lines, iamc_table, write_workbook
from ddplink.workflow.outputs.iamc.rows import single, tree
from ddplink.workflow.report.compared import read_compared

LINKED, BOTTOM_UP, TOP_DOWN = "ddplink linked", "ddplink bottom-up", "ddplink top-down"
KEY = ["Model", "Scenario", "Region", "Variable", "Unit"]
PROMISED_UNITS = {
    "Mt CO2/yr": ["Emissions|CO2", "Emissions|CO2|Energy", "Emissions|CO2|Industrial Processes"],
    "Mt SO2/yr": ["Emissions|Sulfur"],
    "Mt NO2/yr": ["Emissions|NOx"],
    "Mt PM2.5/yr": ["Emissions|PM2.5"],
    "EJ/yr": ["Primary Energy|Coal", "Final Energy", "Secondary Energy|Electricity|Wind"],
    "GW": ["Capacity|Electricity|Coal", "Capacity|Electricity|Solar"],
    "billion CNY_2020/yr": ["GDP|MER", "Consumption", "Health|Benefit"],
    "CNY_2020/t CO2": ["Price|Carbon"],
    "persons/yr": ["Health|Avoided Deaths"],
    "Mt/yr": ["Demand|Steel", "Demand|Cement"],
    "billion m2": ["Demand Driver|Urban Floor Area"],
}


@pytest.fixture(scope="module")
def table(results):
    return iamc_table(results)


def series(table, variable, scenario="REF", model=LINKED):
    rows = table.set_index(["Model", "Scenario", "Variable"]).drop(columns=["Region", "Unit"])
    return rows.loc[model, scenario, variable]


@pytest.fixture(scope="module")
def pyam(tmp_path_factory):
    """It is slow to import, and its cache of units is not safe to share between workers."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("IAM_UNITS_CACHE", str(tmp_path_factory.mktemp("units")))
        import pyam
    return pyam


@pytest.fixture
def opened(pyam, tmp_path):
    def open_(table):
        write_table(table, tmp_path / "iamc.csv")
        return pyam.IamDataFrame(tmp_path / "iamc.csv")

    return open_


def reference_with(results, energy):
    reference = results.scenarios["REF"]
    changed = replace(reference, linked=replace(reference.linked, energy=energy), alone={})
    return replace(results, scenarios={"REF": changed}, macro={})


def test_pyam_opens_the_table_and_finds_it_consistent(table, opened):
    frame = opened(table)
    assert list(table.columns) == [*KEY, *range(2020, 2061, 5)]
    assert {m for m in frame.model if "dsge-" not in m and "sfc-" not in m} == {
        LINKED,
        BOTTOM_UP,
        TOP_DOWN,
    }
    assert (frame.scenario, frame.region) == (["DDP", "REF"], ["China"])
    assert frame.check_internal_consistency(rtol=1e-9, atol=1e-9) is None


def test_no_level_is_missing_between_a_total_and_its_parts(table):
    variables = set(table["Variable"])
    for variable in variables:
        if variables & {variable[:at] for at, letter in enumerate(variable) if letter == "|"}:
            assert variable.rpartition("|")[0] in variables


def test_promised_variables_have_their_units(table):
    units = table[table["Model"] == LINKED].groupby("Variable")["Unit"].agg(set)
    for unit, variables in PROMISED_UNITS.items():
        assert [units[variable] for variable in variables] == [{unit}] * len(variables)


@pytest.mark.parametrize(
    ("variable", "observed", "tolerance"),
    [
        ("Primary Energy|Coal", 83.0, 0.03),
        ("Primary Energy|Oil", 28.0, 0.03),
        ("Primary Energy|Gas", 12.1, 0.03),
        ("Secondary Energy|Electricity", 7779 * 0.0036, 0.03),
        ("Capacity|Electricity|Wind", 282, 0.03),
        ("Capacity|Electricity|Solar", 253, 0.03),
        ("Emissions|CO2|Energy", 9931, 0.03),
        ("Emissions|Sulfur", 10.4, 0.2),
        ("Emissions|NOx", 21.5, 0.2),
        ("GDP|MER", 101_642, 0.001),
        ("Population", 1411, 0.001),
        ("Demand|Steel", 1065, 0.01),
        ("Health|PM2.5 Concentration", 33.7, 0.001),
        # The NBS balance's final use outside the energy industries.
        ("Final Energy|Solids|Coal", 29.6, 0.03),
        ("Final Energy|Gases", 8.7, 0.03),
        ("Final Energy|Heat", 5.06, 0.03),
        ("Final Energy|Electricity", 23.6, 0.03),
        # Its total, less the energy industries' own use and the gases made from coke that is
        # counted already, plus the rural biomass that it omits.
        ("Final Energy", 104.9 - 11.3 - 3.8 + 2.8, 0.04),
    ],
)
def test_2020_is_that_of_the_statistics(table, variable, observed, tolerance):
    assert series(table, variable)[2020] == pytest.approx(observed, rel=tolerance)


def test_final_energy_is_the_same_by_sector_and_by_carrier(table):
    by_sector = series(table, "Final Energy by Sector", "DDP")
    assert by_sector.tolist() == pytest.approx(series(table, "Final Energy", "DDP").tolist())


@pytest.mark.parametrize("model", [LINKED, TOP_DOWN])
def test_spending_adds_up_to_gdp(table, model):
    uses = ["Consumption", "Expenditure|Government", "Capital Formation", "Inventory Change"]
    spent = sum(series(table, use, "DDP", model) for use in [*uses, "Exports"])
    spent -= series(table, "Imports", "DDP", model)
    assert spent.tolist() == pytest.approx(series(table, "GDP|MER", "DDP", model).tolist())


@pytest.mark.parametrize("model", [LINKED, BOTTOM_UP, TOP_DOWN])
def test_each_model_cuts_its_own_reference_by_the_scenarios_share(table, model):
    policy, reference = (series(table, "Emissions|CO2|Energy", s, model) for s in ("DDP", "REF"))
    assert 1 - policy[2050] / reference[2050] == pytest.approx(0.446, abs=1e-4)


def test_cap_is_blank_where_there_is_none(table):
    cap = series(table, "Emissions Cap|CO2", "DDP")
    assert cap.isna().tolist() == [True] * 2 + [False] * 7
    assert "Emissions Cap|CO2" not in set(table[table["Scenario"] == "REF"]["Variable"])


def test_storage_and_the_grid_generate_nothing(results, table):
    energy = results.scenarios["REF"].linked.energy
    is_carrying = energy["role"].isin(["storage", "network"])
    inflated = energy.assign({v: energy[v] + 100 * is_carrying for v in ("output", "capacity")})
    changed = iamc_table(reference_with(results, inflated))
    for variable in ("Secondary Energy|Electricity", "Capacity|Electricity"):
        pd.testing.assert_series_equal(series(changed, variable), series(table, variable))


def test_carrier_without_a_label_is_other_final_energy(results, table):
    energy = results.scenarios["REF"].linked.energy
    labels = energy["commodity_label"].where(energy["commodity_label"] != "Heat", "")
    changed = iamc_table(reference_with(results, energy.assign_coords(commodity_label=labels)))
    for now, before in (("Final Energy|Other", "Final Energy|Heat"), ("Final Energy",) * 2):
        assert series(changed, now).tolist() == pytest.approx(series(table, before).tolist())


@pytest.mark.parametrize("name", ["=1+1", "<script>", 'a, "b"', "1.5C"])
def test_names_stay_text(results, opened, name):
    energy = results.scenarios["REF"].linked.energy
    labels = energy["technology_label"].where(energy["technology_label"] != "Coal", name)
    renamed = reference_with(results, energy.assign_coords(technology_label=labels))
    renamed = replace(renamed, scenarios={**renamed.scenarios, name: renamed.scenarios["REF"]})
    frame = opened(iamc_table(renamed))
    assert set(frame.scenario) == {"REF", name}
    assert f"Primary Energy|{name}" in frame.variable
    assert frame.check_aggregate("Primary Energy") is None


def test_parts_that_nearly_cancel_still_give_their_total():
    parts = [("Source", np.array([1000.123456789])), ("Sink", np.array([-1000.1111111]))]
    rows = {row.variable: row.values[0] for row in tree("Net", "Mt", parts)}
    assert rows == {"Net": 0.0124, "Net|Source": 1000.1235, "Net|Sink": -1000.1111}


def test_rest_of_a_subdivided_label_is_other():
    parts = [("Liquids", np.array([3.0])), ("Liquids|Biomass", np.array([1.0]))]
    rows = {row.variable: row.values[0] for row in tree("Use", "EJ", parts)}
    assert rows == {"Use": 4, "Use|Liquids": 4, "Use|Liquids|Other": 3, "Use|Liquids|Biomass": 1}


def test_solver_noise_is_written_as_zero():
    assert str(single("Change", "%", [-1e-11]).values[0]) == "0.0"


def test_bridge_ends_at_the_gdp_change(table):
    bridge, change = (series(table, name, "DDP").tolist() for name in ("GDP Bridge", "GDP|Change"))
    assert bridge == pytest.approx(change, abs=1e-3)


def test_deaths_avoided_by_each_model_follow_its_cut_in_pollutants(table):
    """The response is nearly linear, so the ratio lies among those of the three pollutants."""

    def cut(variable, model):
        return (series(table, variable, "REF", model) - series(table, variable, "DDP", model))[2050]

    linked = series(table, "Health|Avoided Deaths", "DDP")[2050]
    for model in (BOTTOM_UP, TOP_DOWN):
        emitted = [f"Emissions|{name}" for name in ("Sulfur", "NOx", "PM2.5")]
        ratios = [cut(name, model) / cut(name, LINKED) for name in emitted]
        ratio = series(table, "Health|Avoided Deaths", "DDP", model)[2050] / linked
        assert 0.97 * min(ratios) < ratio < 1.03 * max(ratios)


def test_workbook_holds_the_same_table(table, tmp_path, pyam, opened):
    write_workbook(table, tmp_path / "iamc.xlsx")
    assert pyam.IamDataFrame(tmp_path / "iamc.xlsx").equals(opened(table))


def test_workbook_keeps_names_as_text_and_holds_no_date(tmp_path):
    names = ["=1+1", "<r>a<b</r>", "#N/A", "2060", "-1"]
    write_workbook(pd.DataFrame([[*names, -1.5]], columns=[*KEY, 2020]), tmp_path / "iamc.xlsx")
    book = openpyxl.load_workbook(tmp_path / "iamc.xlsx")
    cells = [(cell.value, cell.data_type) for cell in book["data"][2]]
    assert cells == [*((name, "s") for name in names), (-1.5, "n")]
    assert book.sheetnames == ["data"]
    assert book.properties.created.year == book.properties.modified.year == 1980
    with ZipFile(tmp_path / "iamc.xlsx") as archive:
        assert {entry.date_time[0] for entry in archive.infolist()} == {1980}


def test_workbook_opens_on_its_missing_scenarios_and_still_holds_the_table(
    table, tmp_path, pyam, opened
):
    rows, path = table[table["Variable"] == "Primary Energy"], tmp_path / "iamc.xlsx"
    missing = {"1.5C": "No solution:\n  the cap in 2060 is too low.", "2060": "=1+1"}
    write_workbook(rows, path, missing)
    sheet = openpyxl.load_workbook(path).active
    assert (sheet.title, list(sheet.values)[1:]) == ("missing", list(missing.items()))
    assert {cell.data_type for row in sheet for cell in row} == {"s"}
    assert pyam.IamDataFrame(path).equals(opened(rows))
    assert len(pd.read_excel(path)) == len(read_compared(path)[0]) == len(rows)


def headline_table(**scenarios):
    variables = ["Emissions|CO2|Energy", "Price|Carbon", "GDP|Relative Change"]
    variables += ["Health|Avoided Deaths", "Health|Benefit"]
    rows = [
        (model, name, "China", variable, "", 1.0, factor * value)
        for name, values in scenarios.items()
        for model, factor in ((LINKED, 1), (TOP_DOWN, 2))
        for variable, value in zip(variables, values, strict=False)
    ]
    return pd.DataFrame(rows, columns=[*KEY, 2020, 2060])


@pytest.mark.parametrize(
    ("policy", "said"),
    [
        (
            [2800, 375.2, -0.268, 91_040, 1681.4],
            "energy CO2 -65%, carbon price 375 yuan/t, GDP -0.27%, 91,000 deaths avoided, "
            "worth 1,681 billion yuan",
        ),
        (
            [10_000, -1e-9, 0.5, -1234, -20],
            "energy CO2 +25%, carbon price 0 yuan/t, GDP +0.50%, 1,230 deaths added, "
            "costing 20 billion yuan",
        ),
        ([-400, np.nan, -1], "energy CO2 -105%, GDP -1.00%"),
    ],
)
def test_headline_gives_a_policys_last_year_against_the_reference(policy, said):
    table = headline_table(REF=[8000, 0, 0, 0, 0], **{"1.5C": policy})
    assert headline_lines(table) == [f"1.5C against REF in 2060: {said}"]


def test_reference_alone_has_no_headline():
    assert headline_lines(headline_table(REF=[8000, 0, 0, 0, 0])) == []


def test_headline_is_the_same_from_the_published_file(table, finished_run):
    (line,) = headline_lines(pd.read_csv(finished_run / "iamc.csv"))
    assert [line] == headline_lines(table)
    assert line.startswith("DDP against REF in 2060: energy CO2 -65%, carbon price ")
