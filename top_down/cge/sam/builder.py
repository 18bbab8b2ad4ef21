"""The steps of `ddplink sam`: from one file to a folder of the CGE's tables."""

import csv
import io
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from pathlib import Path

from ....data.errors import InputError
from ....data.files import replacing
from ....data.money import BILLIONS
from ....data.reader import Reader, Row
from ....data.reader.files import SHIPPED
from ....data.reader.schema import YEAR, Column, Quantity, Table
from ....data.reader.sheets import read_sheet
from .. import tables
from ..accounts import Sam, imbalances, sam_faults
from .balancing import Change, balance_flows, balance_table, ranked, summary, table_imbalances
from .concordance import Concordance, read_concordance, read_shipped
from .input_output import InputOutput, read_input_output
from .ledger import IncomeFile, Line, fill_ledger
from .sector_tables import SectorTables

_BY_SECTOR = (
    tables.ENERGY_GOODS,
    tables.FEEDSTOCK,
    tables.EMISSIONS,
    tables.EQUIPMENT,
    tables.EMPLOYMENT,
)
_FOR_ANY_SECTORS = (tables.ELASTICITIES, tables.CAPITAL_STOCK, tables.PATHS, tables.CLOSURE)
_INCOME = SHIPPED / "sam" / "income.csv"
_MOST_FAULTS = 20
_CHANGES = "balancing.txt"
"""The report of balancing. The CGE would refuse a .csv file as a table that it does not know."""
_RATIO = "capital_output_ratio"
_YEARS = Table("years", (Column("parameter"), YEAR), {"co2": Quantity("Mt"), _RATIO: Quantity("1")})


@dataclass
class _Draft:
    """The files to write, by name, and the notes for the user."""

    texts: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def add_table(self, table: Table, lines: Iterable[Line]) -> None:
        figures = ["unit", "source"] if table.value is None else ["value", "unit", "source"]
        header = [column.name for column in table.columns] + figures
        self.texts[table.file_name] = _text([header, *lines], ",")

    def add_sam(self, sam: Sam, lines: Iterable[Line]) -> None:
        self.add_table(tables.SAM, lines)
        self.notes += (f"The CGE will refuse this SAM: {fault}" for fault in sam_faults(sam))

    def add_changes(self, changes: list[Change]) -> None:
        header = ["row", "column", "before", "after", "change", "unit"]
        lines = (
            [
                c.row,
                c.column,
                *(f"{x:.9g}" for x in (c.before, c.after, c.after - c.before)),
                BILLIONS,
            ]
            for c in changes
        )
        self.texts[_CHANGES] = _text([header, *lines], "\t")
        self.notes += summary(changes, _CHANGES)

    def write(self, out: Path) -> None:
        """Write every file before replacing any, and remove an earlier report of balancing."""
        try:
            with ExitStack() as drafts:
                for name, text in self.texts.items():
                    draft = drafts.enter_context(replacing(out / name))
                    draft.write_text(text, encoding="utf-8", newline="")
            if _CHANGES not in self.texts:
                (out / _CHANGES).unlink(missing_ok=True)
        except OSError as error:
            raise InputError(f"cannot write the tables into {out}: {error.strerror}.") from None


@dataclass(frozen=True)
class _BaseYear:
    """A base year, with the national CO2 and the settings of the nearest year that has them."""

    year: int
    co2: Row
    settings: list[Line]

    def notes(self) -> Iterator[str]:
        if self.co2["year"] != self.year:
            yield (
                f"No figures are shipped for {self.year}, so CO2 is that of {self.co2['year']}. "
                "Check emissions.csv, paths.csv and settings.csv."
            )


def build_sam(
    table: Path,
    concordance: Path | None,
    out: Path,
    income: Path | None = None,
    *,
    year: int | None = None,
    balance: bool = False,
) -> list[str]:
    """Write a balanced `sam.csv` and its companion tables into `out`. Return notes for the user.

    `table` is an input-output table, or a SAM that is only to be checked or balanced. `income`
    replaces the shipped figures for tariffs and the distribution of income. Accounts that do not
    balance are refused, unless `balance` allows them to be changed.
    """
    draft = _Draft()
    if _is_sam(table):
        if concordance or income or year:
            raise InputError(f"{table.name}: is a SAM, so takes no concordance, income or year.")
        _from_sam(draft, table, balance=balance)
    else:
        products = _balanced_table(draft, table, balance=balance)
        figures = IncomeFile(income or _INCOME)
        year = _year_of(table.name, products, figures, year)
        base = _read_base_year(year, out)
        sectors = read_concordance(concordance, products.codes, year)
        _from_products(draft, products, sectors, figures, base.year)
        _add_other_tables(draft, products, sectors, base, out)
    draft.write(out)
    return [*draft.notes, f"Wrote {', '.join(draft.texts)} into {out}."]


def _is_sam(path: Path) -> bool:
    try:
        return bool(read_sheet(path, ("receiver", "payer")).header)
    except (OSError, ValueError):
        return False


def _from_sam(draft: _Draft, path: Path, *, balance: bool) -> None:
    reader = Reader.of_file(path)
    rows = tables.read_sam_rows(reader, replace(tables.SAM, name=path.stem))
    reader.finish()
    given = sam = tables.sam_of(rows)
    if faults := list(imbalances(given)):
        if not balance:
            raise _unbalanced(path, faults)
        sam = replace(given, flows=balance_flows(given.flows, name=path.name))
        draft.add_changes(ranked([Change(*flow, given(*flow), sam(*flow)) for flow in sam.flows]))
    remark = "; balanced by cross-entropy" if faults else ""
    lines = (
        [*flow, f"{sam(*flow):.14g}", BILLIONS, row["source"] + remark]
        for flow, row in zip(sam.flows, rows, strict=True)
    )
    draft.add_sam(sam, lines)


def _balanced_table(draft: _Draft, path: Path, *, balance: bool) -> InputOutput:
    products = read_input_output(path)
    if faults := list(table_imbalances(products)):
        if not balance:
            raise _unbalanced(path, faults)
        products, changes = balance_table(products, path.name)
        draft.add_changes(changes)
    return products


def _year_of(
    name: str, products: InputOutput, figures: IncomeFile, given: int | None
) -> int | None:
    """Return the table's year, or None if nothing tells it and the income figures are undated."""
    found = figures.year_of(products) or IncomeFile(_INCOME).year_of(products)
    gdp = f"its GDP, {products.value_added.sum():,.0f} {BILLIONS} if its unit is 10,000 yuan,"
    if given and found and given != found:
        raise InputError(f"{name}: {gdp} is that of {found}, but --year says {given}.")
    if figures.years and not (given or found):
        years = " or ".join(map(str, figures.years))
        raise InputError(f"{name}: {gdp} is not that of {years}. Give its year with --year.")
    return given or found


def _unbalanced(path: Path, faults: list[str]) -> InputError:
    more = [f"and {len(faults) - _MOST_FAULTS} more."] if len(faults) > _MOST_FAULTS else []
    advice = "mend it, or add --balance to have it balanced with the changes reported."
    problems = (*faults[:_MOST_FAULTS], *more, advice)
    return InputError(f"{path.name}: {problem}" for problem in problems)


def _from_products(
    draft: _Draft, products: InputOutput, sectors: Concordance, figures: IncomeFile, year: int
) -> None:
    income = figures.income(products, sectors, year)
    ledger = fill_ledger(products, sectors, income)
    gdp = f"GDP {ledger.sam.gdp:,.0f} {BILLIONS}"
    draft.notes.append(f"Base year {year}, {len(sectors.sectors)} sectors, {gdp}.")
    if income.year not in (0, year):
        draft.notes.append(f"Incomes and tariffs have their shares of GDP in {income.year}.")
    draft.add_sam(ledger.sam, ledger.lines())


def _add_other_tables(
    draft: _Draft, products: InputOutput, sectors: Concordance, base: _BaseYear, out: Path
) -> None:
    """Add the tables by sector and the settings, and copy each general table that `out` lacks."""
    if sectors.divisions:
        derived = SectorTables(products, sectors)
        lines = derived.lines(base.co2)
        for table in _BY_SECTOR:
            draft.add_table(table, lines[table.name])
        draft.notes += [*base.notes(), *derived.notes()]
    else:
        draft.notes.append(
            "The products' industry divisions are not known, so all imports bear one rate of duty "
            f"and these are not written: {', '.join(t.file_name for t in _BY_SECTOR)}. To get "
            'them, add a column "division" to the concordance.'
        )
    draft.add_table(tables.SETTINGS, base.settings)
    for name in (table.file_name for table in _FOR_ANY_SECTORS):
        if not (out / name).exists():
            draft.texts[name] = (SHIPPED / "cge" / name).read_text(encoding="utf-8")


def _read_base_year(year: int | None, out: Path) -> _BaseYear:
    """Read the base year's figures. Keep the settings in `out`, but for another base year's own."""
    reader = Reader([out, SHIPPED / "cge"] if out.is_dir() else SHIPPED / "cge")
    rows = {row["parameter"]: row for row in reader.read(tables.SETTINGS)}
    reader.require_rows(tables.SETTINGS, "parameter", ["base_year"])
    reader.finish()
    assert isinstance(tables.SETTINGS.value, dict)
    lines: dict[str, Line] = {
        name: [name, f"{row['value']:.12g}", tables.SETTINGS.value[name].unit, row["source"]]
        for name, row in rows.items()
    }
    year = year or int(rows["base_year"]["value"])
    if year != rows["base_year"]["value"]:
        ratio = _nearest(_RATIO, year)
        lines["base_year"] = ["base_year", year, "year", "the year of the input-output table"]
        lines[_RATIO] = [_RATIO, ratio["value"], "1", ratio["source"]]
    return _BaseYear(year, _nearest("co2", year), list(lines.values()))


def _nearest(parameter: str, year: int) -> Row:
    rows = [row for row in read_shipped(_YEARS) if row["parameter"] == parameter]
    return min(rows, key=lambda row: abs(row["year"] - year))


def _text(lines: Iterable[Line], delimiter: str) -> str:
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter, lineterminator="\n").writerows(lines)
    return stream.getvalue()
