"""The tables: the parameters of each model, and the cases of the published experiments."""

from ...data.money import CURRENCY
from ...data.reader.schema import SHARE, YEAR, Column, Quantity, Table

ANY = Quantity("1")
_POSITIVE = Quantity("1", positive=True)
_NOT_NEGATIVE = Quantity("1", 0)
_FRACTION = Quantity("1", high=0.99999, positive=True)
_PERSISTENCE = Quantity("1", -0.99999, 0.99999)
_CONVEX = Quantity("1", 1.01)
_CARBON = Quantity("Gt C", positive=True)
CALENDAR_YEAR = Quantity("yr", 1900, 2200)

_COMMON = {
    "beta": _FRACTION,
    "alpha": _FRACTION,
    "delta": _FRACTION,
    "rho_A": _PERSISTENCE,
    "sigma_A": _FRACTION,
    "theta1": _POSITIVE,
    "theta2": _CONVEX,
}

RANGES = {
    "dual": _COMMON
    | dict.fromkeys(("sigma", "chi"), _POSITIVE)
    | {"phi": _NOT_NEGATIVE, "tau": Quantity("1", 0, 1.99), "mu_target": SHARE}
    | {"rho_X": _PERSISTENCE, "sigma_X": _FRACTION},
    "bank": _COMMON
    | dict.fromkeys(("eta", "varpi", "rho_Y", "epsilon"), _POSITIVE)
    | dict.fromkeys(("xi", "rho_L", "phi", "e_row", "psi", "carbon_tax"), _NOT_NEGATIVE)
    | dict.fromkeys(("alpha_b", "alpha_g", "pi_b", "delta_X", "kappa", "gamma"), _FRACTION)
    | dict.fromkeys(("zeta", "s_bar"), SHARE),
    "growth": _COMMON,
    "heutel": _COMMON
    | dict.fromkeys(("phi", "sigma"), _POSITIVE)
    | dict.fromkeys(("delta_K", "delta_X"), _FRACTION)
    | {"gamma": SHARE, "row_size": _NOT_NEGATIVE},
    "dice": _COMMON
    | dict.fromkeys(("m0", "m_bar", "m_high"), _CARBON)
    | {"A0": Quantity("trillion USD/yr", positive=True), "E0": Quantity("Gt CO2/yr", positive=True)}
    | {"g": Quantity("1", -1, 1), "gamma": _FRACTION, "phi_high": _FRACTION},
}
"""The ranges of the shipped files' parameters. Any other parameter is a pure number."""

SETTINGS = {
    "dual": {
        "start_year": CALENDAR_YEAR,
        "target_year": CALENDAR_YEAR,
        "script_capital": _POSITIVE,
        "script_tau": RANGES["dual"]["tau"],
        "sequencing_shift": Quantity("1", 0, 0.5),
        "growth_fade": Quantity("yr", 1, 100),
    },
    "bank": {"target_green_share": _FRACTION, "planner_discount": _FRACTION},
    "growth": {"initial_capital_share": _POSITIVE},
    "heutel": {
        "initial_capital_share": _POSITIVE,
        "initial_stock": _POSITIVE,
        "smallest_cut": _FRACTION,
        "lowest_theta2": _CONVEX,
        "highest_theta2": _CONVEX,
    },
    "dice": {"start_year": CALENDAR_YEAR, "dollar": Quantity(CURRENCY, positive=True)},
}
"""The figures in a model's table that are for its experiments and the link, not for its file."""

MODELS = tuple(SETTINGS)
PARAMETERS = {model: Table(model, (Column("parameter"),), ANY) for model in MODELS}
DUAL_PATHS = Table("dual_paths", (Column("case"), YEAR), SHARE)
INSTRUMENTS = ("taub", "taug")
BANK_POLICIES = Table(
    "bank_policies",
    (Column("case"), Column("instrument", choices=INSTRUMENTS)),
    Quantity("1", -0.5, 0.5),
)

COMBINED = "combined"
"""The macroprudential case that is also run with the carbon tax, as published and in the link."""
NO_POLICY, CARBON_TAX, COMBINED_WITH_TAX = "no_policy", "carbon_tax", "combined_with_tax"
"""The cases that the experiments add to those in the tables."""
