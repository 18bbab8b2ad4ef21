import csv

import openpyxl
import pytest
from pytest import approx

from ddplink.data.errors import InputError
from ddplink.data.reader import Reader
from ddplink.data.reader.files import SHIPPED
from ddplink.top_down import cge
from ddplink.top_down.cge.accounts import sam_faults
from ddplink.top_down.cge.sam import build_sam
from ddplink.top_down.cge.tables import read_sam_rows, sam_of

PUBLISHED = {
    "AGRI": (13_317, 8_218),
    "COAL": (2_351, 1_200),
    "OILNG": (1_077, 677),
    "MINE": (2_138, 1_129),
    "FTPMF": (27_026, 6_126),
    "PETRO": (4_093, 1_006),
    "CHEMI": (15_133, 3_703),
    "NMETA": (7_330, 2_306),
    "METAL": (12_082, 2_759),
    "OTHMF": (43_526, 9_364),
    "ELECT": (6_995, 2_184),
    "GAS": (813, 196),
    "WATER": (407, 205),
    "CONST": (28_603, 7_201),
    "TRANS": (11_992, 4_568),
    "SERVI": (93_021, 50_802),
}
"""Output and value added in the NBS table of 2020, billion CNY, from a separate aggregation."""

TABLE = """Code,1,2,3,TIU,FU101,FU102,FU103,FU201,FU202,EX,IM,GO
1,10,20,0,30,10,20,0,0,-5,5,10,50
2,5,10,20,35,5,15,0,40,0,25,20,100
3,5,10,0,15,5,20,20,0,0,0,0,60
TII,20,40,20
VA001,25,20,15
VA002,-5,10,5
VA003,5,10,5
VA004,5,20,15"""

INCOME = {
    "gdp": 130,
    "household_primary_income": 80,
    "enterprise_primary_income": 35,
    "government_primary_income": 15,
    "household_adjusted_income": 90,
    "household_actual_consumption": 80,
    "enterprise_disposable_income": 25,
    "household_income_tax": 4,
    "enterprise_income_tax": 6,
    "transfers_from_abroad": 1,
    "customs_duties": 3,
}


def read_balanced(folder):
    reader = Reader(folder)
    sam = sam_of(read_sam_rows(reader))
    reader.finish()
    assert not sam_faults(sam)
    return sam


@pytest.fixture
def build(tmp_path):
    """Build from a three-product workbook, in billion CNY above and in 10,000 yuan on disk."""

    def number(cell):
        return float(cell) * 1e5 if cell.lstrip("-").isdigit() else cell

    def run(table=TABLE, concordance="position,sector\n1,FARM\n2-3,TOWN", income=INCOME, **options):
        header, *rows = csv.reader(table.splitlines())
        workbook = openpyxl.Workbook()
        for row in (["A title"], header, *([code, *map(number, cells)] for code, *cells in rows)):
            workbook.active.append(row)
        workbook.save(tmp_path / "table.xlsx")
        (tmp_path / "concordance.csv").write_text(concordance)
        lines = ["parameter,value,unit,source", "tariff_rate,5,%,test"]
        lines += [f"{name},{value},billion CNY,test" for name, value in income.items()]
        (tmp_path / "income.csv").write_text("\n".join(lines))
        names = ("table.xlsx", "concordance.csv", "out", "income.csv")
        run.notes = "\n".join(build_sam(*(tmp_path / name for name in names), **options))
        return tmp_path / "out"

    return run


def test_small_table_by_hand(build):
    sam = read_balanced(build())
    by_hand = {
        ("TOWN", "TOWN"): 40,
        ("FARM", "inventories"): -5,
        ("tariffs", "FARM"): 1,
        ("production_tax", "FARM"): -5 - 1,
        ("households", "capital"): 80 - 60,
        ("government", "capital"): 15 - 10,
        ("households", "enterprises"): 35 - 6 - 25,
        ("households", "government"): (75 + 4 + 10) - (80 + 4 + 1),
        ("investment", "government"): (15 + 4 + 6) - (20 + 4),
        ("investment", "rest_of_world"): 30 - 30 - 1,
    }
    assert {flow: sam(*flow) for flow in by_hand} == approx(by_hand)
    assert sam.gdp == approx(130)


def test_a_loss_beyond_depreciation_becomes_a_subsidy(build):
    table = TABLE.replace("VA001,25", "VA001,40").replace("VA004,5", "VA004,-10")
    sam = read_balanced(build(table))
    assert (sam("capital", "FARM"), sam("production_tax", "FARM")) == approx((5, -16))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"table": "a,b\n1,2"}, "not an input-output table"),
        ({"table": TABLE.replace("FU103", "FU104")}, "coded FU103"),
        ({"table": TABLE.replace("1,10,20", "1,ten,20")}, 'row 3, column 2: "ten" is not a number'),
        ({"table": TABLE.replace("1,10,20", "1,11,20")}, "product 1 does not balance"),
        ({"concordance": "position,sector\n1,FARM\n3,TOWN"}, "no sector for the products 2"),
        ({"concordance": "position,sector\n1-2,FARM\n2-3,TOWN"}, "product 2 is in row 2 already"),
        ({"concordance": "position,sector\n1-4,ALL"}, "within 1 to 3"),
        ({"concordance": "position,sector\n1,TOWN\n2-3,Town"}, '"Town" is "TOWN" in another'),
        ({"concordance": "position,sector,division\n1,A,1\n2-3,B,"}, 'row 3, column "division"'),
        ({"concordance": "position,sector,division\n1,A,1-5\n2-3,B,7-96"}, "in division 6"),
        ({"concordance": "position,sector\n1-3,labour"}, "name of another account"),
        ({"concordance": "position,sector\n1-3,"}, "is blank"),
        ({"concordance": "product,sector\n1-3,ALL"}, 'no column "position"'),
        ({"income": {"gdp": 130}}, 'no row for "customs_duties"'),
    ],
)
def test_bad_input_is_refused_and_nothing_written(build, tmp_path, arguments, message):
    with pytest.raises(InputError, match=message):
        build(**arguments)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("content", [None, b"not a workbook"])
def test_missing_or_damaged_workbook_is_refused(tmp_path, content):
    if content:
        (tmp_path / "table.xlsx").write_bytes(content)
    with pytest.raises(InputError, match=r"table\.xlsx: cannot be read"):
        build_sam(tmp_path / "table.xlsx", SHIPPED / "sam" / "concordance.csv", tmp_path)


def test_shipped_sam_has_the_published_totals(china):
    """The table's output and value added include the duty on imports of the same product."""
    sam = china.sam
    assert sam.gdp == approx(101_642, abs=1)
    assert sam.receipts("tariffs") == approx(256.4)
    for sector, output in zip(sam.sectors, sam.output, strict=True):
        value_added = sum(sam(to, sector) for to in ("labour", "capital", "production_tax"))
        duty = sam("tariffs", sector)
        assert (output + duty, value_added + duty) == approx(PUBLISHED[sector], abs=0.6)


@pytest.mark.parametrize("delimiter", ",;\t")
def test_csv_with_any_delimiter_and_blank_rows_gives_the_same_sam(build, tmp_path, delimiter):
    expected = read_balanced(build())
    rows = list(openpyxl.load_workbook(tmp_path / "table.xlsx").active.values)
    with (tmp_path / "table.csv").open("w", newline="") as file:
        csv.writer(file, delimiter=delimiter).writerows([*rows[:3], ["", " "], *rows[3:]])
    build_sam(*(tmp_path / name for name in ("table.csv", "concordance.csv", "csv", "income.csv")))
    assert read_balanced(tmp_path / "csv") == expected


def test_error_column_goes_to_inventories(build):
    header, first, *rest = TABLE.splitlines()
    table = "\n".join([f"{header},ERR", first.replace(",-5,", ",-7,") + ",2", *rest])
    assert read_balanced(build(table))("FARM", "inventories") == approx(-5)


def test_unbalanced_table_is_balanced_on_request(build):
    """Farms' costs now exceed their sales by 1."""
    out = build(TABLE.replace("VA001,25", "VA001,26"), balance=True)
    sam = read_balanced(out)
    assert 25.5 < sam("labour", "FARM") < 26
    assert sam("FARM", "government") == 0
    with (out / "balancing.txt").open() as file:
        changes = {(r["row"], r["column"]): r for r in csv.DictReader(file, delimiter="\t")}
    wages = changes["wages", "product 1"]
    assert (float(wages["before"]), float(wages["after"])) == approx((26, sam("labour", "FARM")))
    assert "row wages, column product 1: 26.000 to 25." in build.notes
    assert not (build() / "balancing.txt").exists()


def test_without_divisions_the_user_is_told_what_is_missing(build):
    out = build(year=2020)
    assert 'add a column "division"' in build.notes
    assert float(cge.solve(cge.load(out))["gdp"][0]) == approx(130)


def test_divisions_in_the_concordance_give_all_the_tables(build):
    """All industry is in one sector, so no sector is a fuel."""
    out = build(concordance="position,sector,division\n1,A,1-5\n2-3,B,6-96", year=2018)
    inputs = cge.load(out)
    assert inputs.years[0] == 2018
    assert inputs.employment == approx({"A": 207.72, "B": 775.83 - 207.72})
    assert not inputs.roles
    assert float(cge.solve(inputs)["co2"][:, 0].sum()) == approx(9572, abs=0.1)


def test_a_users_own_settings_and_elasticities_are_kept(build):
    out = build()
    for name, old, new in (("settings", "2060", "2040"), ("elasticities", "ton,,2", "ton,,3")):
        (out / f"{name}.csv").write_text((out / f"{name}.csv").read_text().replace(old, new))
    inputs = cge.load(build(year=2015))
    assert (inputs.years[0], inputs.years[-1], inputs.capital_output_ratio) == (2015, 2040, 2.78)
    assert inputs.elasticities["armington"]["FARM"] == 3
