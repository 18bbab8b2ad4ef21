"""A shipped table of each module, saved in each form, gives the rows of the clean file."""

import csv
import io
import shutil
from contextlib import suppress

import pytest

from ddplink import bottom_up, health, linking
from ddplink.data import SHIPPED
from ddplink.data.reader import Reader
from ddplink.top_down import dsge, sfc
from ddplink.workflow.report.context import load_context

TABLES = {
    "energy": "stock",
    "cge": "paths",
    "link": "population",
    "health": "mortality",
    "dsge": "dual_paths",
    "sfc": "paths",
    "report": "history",
}


@pytest.fixture(scope="module")
def readings():
    """By module, how it reads its table, and the rows that it gets."""
    calls, read = {}, Reader.read

    def recording(reader, table, *arguments, **options):
        rows = read(reader, table, *arguments, **options)
        if rows:
            calls[rows[0].file] = (lambda other: read(other, table, *arguments, **options), rows)
        return rows

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Reader, "read", recording)
        linking.load(), health.load(), dsge.load(), sfc.load(), load_context(SHIPPED / "report")
    return {module: calls[f"{module}/{name}.csv"] for module, name in TABLES.items()}


def text(lines, delimiter=","):
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter).writerows(lines)
    return stream.getvalue()


def with_values(lines, change):
    n = lines[0].index("value")
    return [lines[0], *([*line[:n], change(line[n]), *line[n + 1 :]] for line in lines[1:])]


def grouped(marks):
    return lambda cell: f"{float(cell):,.12f}".translate(str.maketrans(",.", marks))


def with_source(lines, source):
    return [lines[0], *([*line[:-1], source] for line in lines[1:])]


def in_percent(lines):
    n = lines[0].index("value")
    return [
        [*line[:n], f"{float(line[n]) * 100:.12g}%", *line[n + 1 :]]
        if line[n + 1] in ("1", "1/yr")
        else line
        for line in lines
    ]


def in_myriads(lines):
    n = lines[0].index("value")
    body = ([*x[:n], float(x[n]) / 1e4, f"万*({x[n + 1]})", x[-1]] for x in lines[1:])
    return [lines[0], *body]


def across(lines):
    header, *body = lines
    keys = [name for name in header if name not in ("year", "value")]
    paths = {}
    for row in (dict(zip(header, line, strict=True)) for line in body):
        paths.setdefault(tuple(map(row.get, keys)), {})[row["year"] or "value"] = row["value"]
    years = sorted({year for path in paths.values() for year in path})
    return [keys + years, *([*key, *map(path.get, years)] for key, path in paths.items())]


def untidy(lines):
    header = [*(f" {name.title()} " for name in lines[0]), "备注"]
    body = ([*line, "已核对"] for line in lines[1:])
    framed = [["表1 我的数据"], [], header, [], *body, [], ["Source: my own work"]]
    return [["", *line] for line in framed]


def stored(cell):
    with suppress(ValueError, TypeError):
        return float(cell)
    return cell or None


FORMS = {
    "byte-order mark": lambda lines: text(lines).encode("utf-8-sig"),
    "Unicode text": lambda lines: text(with_values(lines, grouped(",.")), "\t").encode("utf-16"),
    "GBK": lambda lines: text(with_source(lines, "国家统计局")).encode("gbk"),
    "Windows-1252": lambda lines: text(with_source(lines, "Müller, 2°C")).encode("cp1252"),
    "German": lambda lines: f"sep=;\n{text(with_values(lines, grouped('.,')), ';')}".encode(),
    "French": lambda lines: text(with_values(lines, grouped("\xa0,")), ";").encode("cp1252"),
    "Swiss": lambda lines: text(with_values(lines, grouped("'.")), ";").encode(),
    "thousands": lambda lines: text(with_values(lines, grouped(",."))).encode(),
    "percent": lambda lines: text(in_percent(lines)).encode(),
    "other units": lambda lines: text(in_myriads(lines)).encode("gb18030"),
    "untidy": lambda lines: text(untidy(lines)).encode(),
    "years across": lambda lines: text(across(lines)).encode(),
    "workbook": lambda lines: [list(map(stored, line)) for line in lines],
    "workbook of text": lambda lines: with_values(lines, grouped(",.")),
    "all at once": lambda lines: [list(map(stored, line)) for line in untidy(across(lines))],
}


def figures(rows):
    skipped = ("value", "unit", "source")
    return {tuple(c for k, c in r.cells.items() if k not in skipped): r["value"] for r in rows}


@pytest.mark.parametrize("module", TABLES)
def test_table_gives_the_same_rows_in_every_form(tmp_path, readings, workbook, module):
    read, clean = readings[module]
    name = TABLES[module]
    with (SHIPPED / module / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        lines = list(csv.reader(file))
    for form, save in FORMS.items():
        if form == "other units" and module == "report":
            continue  # its units name a gas, and are IAMC's
        (folder := tmp_path / form).mkdir()
        if isinstance(content := save(lines), bytes):
            (folder / f"{name}.csv").write_bytes(content)
        else:
            workbook(folder / f"{name}.xlsx", content)
        reader = Reader([folder, SHIPPED / module])
        rows = read(reader)
        reader.finish()
        assert rows[0].file.startswith(form)
        assert figures(rows) == pytest.approx(figures(clean), rel=1e-9), form


def test_chinese_names_reach_the_results(tmp_path, small_data):
    folder = shutil.copytree(small_data / "energy", tmp_path / "我的 数据")
    for path in folder.iterdir():
        with path.open(encoding="utf-8", newline="") as file:
            names = {"steam": "煤电", "wind": "风电", "plants": "电力"}
            lines = [[names.get(cell, cell) for cell in line] for line in csv.reader(file)]
        path.write_bytes(text(lines).encode("gbk"))
    clean, named = (bottom_up.solve(bottom_up.load(f)) for f in (small_data / "energy", folder))
    assert "电力" in named["sector"]
    ours, theirs = (
        named["activity"].sel(technology="煤电"),
        clean["activity"].sel(technology="steam"),
    )
    assert theirs.sum() > 0
    assert ours.values == pytest.approx(theirs.values)
