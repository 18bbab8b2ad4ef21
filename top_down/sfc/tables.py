"""The tables. A figure's unit is the unit of its symbol in the model file."""

from ...data.money import CURRENCY
from ...data.reader.schema import ANY_YEAR, YEAR, Column, Quantity, Table

ENERGY, ECOLOGICAL, NEW_KEYNESIAN = MODELS = ("energy", "ecological", "new-keynesian")
BASELINE = "baseline"

MONEY = f"1e8 {CURRENCY}"
LARGEST_LEAK = 1e-9
"""The most by which an account may fail to close, as a share of GDP or of its inflows."""

GROUPS = {
    "all": MODELS,
    "empirical": (ECOLOGICAL, NEW_KEYNESIAN),
    **{name: (name,) for name in MODELS},
}
"""The models that a row applies to, by its `model` cell."""

GROWTH = Quantity("1/yr", -0.5, 1)
_NUMBER = Quantity("1")
_MODEL, _VARIABLE = Column("model", choices=tuple(GROUPS)), Column("variable")
_CELL = (_MODEL, Column("row"), Column("column"), _VARIABLE)

EXPERIMENTS = Table(
    "experiments",
    (_MODEL, Column("experiment"), Column("baseline", optional=True), Column("description")),
    key=("model", "experiment"),
)
PARAMETERS = Table(
    "parameters", (_MODEL, Column("experiment", optional=True), Column("parameter")), _NUMBER
)
INITIAL = Table(
    "initial",
    (_MODEL, _VARIABLE, YEAR, Column("trend", "number", True, range=Quantity("1", -1, 1))),
    _NUMBER,
    key=("model", "variable", "year"),
)
PATHS = Table(
    "paths",
    (
        _MODEL,
        Column("experiment"),
        _VARIABLE,
        Column("kind", choices=("level", "growth")),
        ANY_YEAR,
    ),
    _NUMBER,
    key=("model", "experiment", "variable", "year"),
)
BALANCE_SHEET = Table("balance_sheet", _CELL, _NUMBER)
TRANSACTIONS = Table("transactions", _CELL, _NUMBER)
BALANCES = Table("balances", (_MODEL, Column("balance"), _VARIABLE), _NUMBER)
BOUNDS = Table(
    "bounds",
    (
        _MODEL,
        _VARIABLE,
        Column("side", choices=("lower", "upper")),
        Column("effect", choices=("withhold", "warn")),
    ),
    _NUMBER,
    optional=True,
)
