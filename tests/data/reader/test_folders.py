"""A user's folder lies over the shipped one, and no table in it goes unnoticed."""

import pytest

from ddplink.data import InputError
from ddplink.data.reader import Reader
from ddplink.data.reader.files import module_folders, table_files, unreadable_files
from ddplink.data.reader.schema import Column, Quantity, Table

TABLES = [Table(name, (Column("fuel"),), Quantity("1")) for name in ("prices", "taxes")]
HEADER = "fuel,value,unit,source\n"


@pytest.fixture
def folders(tmp_path):
    mine, shipped = tmp_path / "mine", tmp_path / "shipped"
    mine.mkdir()
    shipped.mkdir()
    for table in TABLES:
        (shipped / table.file_name).write_text(HEADER + "coal,1,1,a\ngas,2,1,a\n")
    return mine, shipped


def read(folders):
    reader = Reader(folders)
    figures = [{row["fuel"]: row["value"] for row in reader.read(table)} for table in TABLES]
    reader.reject_unread_files()
    reader.finish()
    return figures


def test_overlay_replaces_whole_files_and_leaves_the_others(folders):
    (folders[0] / "prices.csv").write_text(HEADER + "coal,9,1,a\n")
    assert read(folders) == [{"coal": 9}, {"coal": 1, "gas": 2}]


@pytest.mark.parametrize("name", ["prices.xlsx", "prices.XLSX", "prices.CSV", "prices.txt"])
def test_overlay_in_another_format_replaces_the_shipped_file(folders, workbook, name):
    path = folders[0] / name
    if "xlsx" in name.lower():
        workbook(path, [HEADER.strip().split(","), ["coal", 9, 1, "a"]])
    else:
        path.write_text((HEADER + "coal,9,1,a\n").replace(",", "\t"), encoding="utf-16")
    assert read(folders) == [{"coal": 9}, {"coal": 1, "gas": 2}]
    assert table_files(folders) == [path, folders[1] / "taxes.csv"]
    assert unreadable_files(folders, ["prices.csv"]) == []


@pytest.mark.parametrize("name", ["prices.xlsx", "prices.txt"])
def test_two_files_of_one_table_in_one_folder_are_refused(folders, name):
    (folders[0] / "prices.csv").write_text(HEADER + "coal,9,1,a\n")
    (folders[0] / name).touch()
    with pytest.raises(InputError) as caught:
        read(folders)
    assert str(caught.value) == f"mine/{name}: is the same table as prices.csv beside it. Keep one."
    assert unreadable_files(folders, []) == [folders[0] / name]


def test_workbook_of_no_table_is_refused(folders):
    (folders[0] / "工作簿1.xlsx").touch()
    with pytest.raises(InputError, match=r'unknown table "工作簿1\.xlsx"'):
        read(folders)


def test_overlay_need_not_have_a_folder_for_every_module(tmp_path):
    assert module_folders("health", tmp_path) == module_folders("health")


def test_misspelt_file_does_not_leave_the_default_in_force(folders):
    (folders[0] / "price.csv").write_text(HEADER)
    with pytest.raises(InputError, match=r'mine/price\.csv: .* Did you mean "prices\.csv"'):
        read(folders)


@pytest.mark.parametrize(
    "name",
    [
        "prices.xls",
        "prices.ods",
        "Book1.XLS",
        "prices.csv.txt",
        "Prices.txt",
        "price.txt",
        "prices",
    ],
)
def test_table_in_another_format_is_named(folders, name):
    (folders[0] / name).write_text(HEADER)
    with pytest.raises(InputError, match=f"mine/{name}: is not read"):
        read(folders)


@pytest.mark.parametrize(
    "name",
    [
        "._prices.csv",
        ".DS_Store",
        "~$prices.xlsx",
        "~$prices.csv",
        "notes.txt",
        "prices说明.txt",
        "prices.csv.bak",
    ],
)
def test_hidden_files_lock_files_and_notes_are_ignored(folders, name):
    (folders[0] / name).write_bytes(b"\0")
    assert read(folders) == read(folders[1])


def test_every_missing_table_is_named(folders):
    with pytest.raises(InputError, match=r"(?s)prices\.csv: no such file.*taxes\.csv: no such"):
        read(folders[0])


def test_no_folder_at_all_is_refused():
    with pytest.raises(InputError, match="No folder"):
        read([])


def test_misspelt_folder_does_not_leave_the_next_in_force(tmp_path):
    with pytest.raises(InputError, match="mien: no such folder"):
        Reader([tmp_path / "mien", tmp_path])
