"""From a file to a folder of the CGE's tables: the steps of `ddplink sam`."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from ....data.cells import read_sheet
from ....data.errors import InputError
from ....data.folders import SHIPPED
from ....data.reader import Reader
from .. import tables
from ..accounts import MONEY
from ..sam_checks import imbalances, read_sam_rows, sam_faults, sam_of
from .balancing import Change, balance_flows, ranked, summary
from .base_year import BaseYear, read_base_year
from .concordance import Concordance, read_concordance
from .income import IncomeFile
from .input_output import InputOutput, read_input_output
from .ledger import fill_ledger
from .sector_tables import SectorTables
from .table_balance import balance_table, table_imbalances
from .writing import CHANGES, changes_text, table_text, write_files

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


@dataclass
class _Draft:
    texts: dict[str, str] = field(default_factory=dict)
    """By file name."""
    notes: list[str] = field(default_factory=list)

    def report(self, changes: list[Change]) -> None:
        self.texts[CHANGES] = changes_text(changes)
        self.notes += summary(changes, CHANGES)


def build_sam(
    table: Path,
    concordance: Path | None,
    out: Path,
    income: Path | None = None,
    *,
    year: int | None = None,
    balance: bool = False,
) -> list[str]:
    """Write a balanced `sam.csv` and the tables that go with it into `out`. Returns notes to read.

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
        base = read_base_year(year, out)
        sectors = read_concordance(concordance, products.codes, year)
        _add_sam(draft, products, sectors, figures, base.year)
        _add_other_tables(draft, products, sectors, base, out)
    write_files(out, draft.texts)
    return [*draft.notes, f"Wrote {', '.join(draft.texts)} into {out}."]


def _is_sam(path: Path) -> bool:
    try:
        return bool(read_sheet(path, ("receiver", "payer")).header)
    except (OSError, ValueError):
        return False


def _from_sam(draft: _Draft, path: Path, *, balance: bool) -> None:
    reader = Reader.of_file(path)
    rows = read_sam_rows(reader, replace(tables.SAM, name=path.stem))
    reader.finish()
    given = sam = sam_of(rows)
    if faults := list(imbalances(given)):
        if not balance:
            raise _unbalanced(path, faults)
        sam = replace(given, flows=balance_flows(given.flows, name=path.name))
        draft.report(ranked([Change(*flow, given(*flow), sam(*flow)) for flow in sam.flows]))
    remark = "; balanced by cross-entropy" if faults else ""
    lines = (
        [*flow, f"{sam(*flow):.14g}", MONEY, row["source"] + remark]
        for flow, row in zip(sam.flows, rows, strict=True)
    )
    draft.texts[tables.SAM.file_name] = table_text(tables.SAM, lines)
    draft.notes += (f"The CGE will refuse this SAM: {fault}" for fault in sam_faults(sam))


def _balanced_table(draft: _Draft, path: Path, *, balance: bool) -> InputOutput:
    products = read_input_output(path)
    if faults := list(table_imbalances(products)):
        if not balance:
            raise _unbalanced(path, faults)
        products, changes = balance_table(products, path.name)
        draft.report(changes)
    return products


def _year_of(
    name: str, products: InputOutput, figures: IncomeFile, given: int | None
) -> int | None:
    """None if nothing tells it and the income figures have no year either."""
    found = figures.year_of(products) or IncomeFile(_INCOME).year_of(products)
    gdp = f"its GDP, {products.value_added.sum():,.0f} {MONEY} if its unit is 10,000 yuan,"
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


def _add_sam(
    draft: _Draft, products: InputOutput, sectors: Concordance, figures: IncomeFile, year: int
) -> None:
    income = figures.income(products, sectors, year)
    ledger = fill_ledger(products, sectors, income)
    draft.texts[tables.SAM.file_name] = table_text(tables.SAM, ledger.lines())
    gdp = f"GDP {ledger.sam.gdp:,.0f} {MONEY}"
    draft.notes.append(f"Base year {year}, {len(sectors.sectors)} sectors, {gdp}.")
    if income.year not in (0, year):
        draft.notes.append(f"Incomes and tariffs have their shares of GDP in {income.year}.")
    draft.notes += (f"The CGE will refuse this SAM: {fault}" for fault in sam_faults(ledger.sam))


def _add_other_tables(
    draft: _Draft, products: InputOutput, sectors: Concordance, base: BaseYear, out: Path
) -> None:
    """Tables that fit any sectors are copied, unless the folder has its own."""
    if sectors.divisions:
        derived = SectorTables(products, sectors)
        lines = derived.lines(base.co2)
        draft.texts |= {t.file_name: table_text(t, lines[t.name]) for t in _BY_SECTOR}
        draft.notes += [*base.notes(), *derived.notes()]
    else:
        draft.notes.append(
            "The products' industry divisions are not known, so all imports bear one rate of duty "
            f"and these are not written: {', '.join(t.file_name for t in _BY_SECTOR)}. To get "
            'them, add a column "division" to the concordance.'
        )
    draft.texts[tables.SETTINGS.file_name] = table_text(tables.SETTINGS, base.settings)
    for name in (table.file_name for table in _FOR_ANY_SECTORS):
        if not (out / name).exists():
            draft.texts[name] = (SHIPPED / "cge" / name).read_text(encoding="utf-8")
