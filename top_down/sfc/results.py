"""A run as a dataset: headline figures, every symbol, and the matrices."""

from __future__ import annotations

from typing import NamedTuple

from ..dynare.deferred import pd, xr
from .accounts import matrix
from .inputs import ECOLOGICAL, ENERGY, NEW_KEYNESIAN, Model

_BILLION = 0.1  # in the models' unit of money
_EJ_PER_GWH = 3.6e-6
_EJ_PER_10_KTCE = 2.93076e-4


class Headline(NamedTuple):
    symbol: str
    unit: str
    factor: float = 1.0
    price: str | None = None
    """The index that puts a volume at the prices of the opening year."""


_SHARED = {
    "gdp": Headline("y", "billion CNY/yr", _BILLION, "P_y"),
    "consumption": Headline("c_h", "billion CNY/yr", _BILLION, "P_c"),
    "gdp_value": Headline("Y", "billion CNY/yr", _BILLION),
    "gdp_growth": Headline("g_y", "1/yr"),
    "inflation": Headline("pi_c", "1/yr"),
    "unemployment": Headline("u", "1"),
    "public_debt": Headline("debt_ratio", "1"),
    "firm_leverage": Headline("leverage", "1"),
    "current_account": Headline("ca_ratio", "1"),
    "non_fossil_share": Headline("Gamma_re", "1"),
}
_UTILISATION = {"utilisation": Headline("U_k", "1")}
_EMPIRICAL = {
    "gini": Headline("gini", "1"),
    "energy_use": Headline("EC", "EJ/yr", _EJ_PER_10_KTCE),
    "air_emissions": Headline("DPO_a", "Mt/yr"),
    "material_use": Headline("DMC", "Mt/yr"),
}
_ENERGY = {
    "energy_use": Headline("ENER", "EJ/yr", _EJ_PER_GWH),
    "energy_price": Headline("P_ener", "CNY/GJ", 0.1 / _EJ_PER_GWH),
    "co2": Headline("EMIS", "Mt CO2/yr"),
    "carbon_price": Headline("tau_ct", "CNY/t CO2"),
    "carbon_revenue": Headline("CT_g", "billion CNY/yr", _BILLION),
}
_HEADLINES = {
    ENERGY: _SHARED | _UTILISATION | _ENERGY,
    ECOLOGICAL: _SHARED | _UTILISATION | _EMPIRICAL,
    NEW_KEYNESIAN: _SHARED | _EMPIRICAL,
}
_INDICES = {"gdp_deflator": "P_y", "cpi": "P_c"}
_STEERING = ("g_0", "steered", "m_shift", "m_shift_held", "n_shift", "n_shift_held")

NEEDED = {
    name: (
        *(headline.symbol for headline in headlines.values()),
        *_INDICES.values(),
        *(_STEERING if name == ENERGY else ()),
    )
    for name, headlines in _HEADLINES.items()
}
"""The symbols that a model's files must have."""


def dataset(model: Model, paths: pd.DataFrame, parameters: dict[str, float]) -> xr.Dataset:
    """`paths` are by year. Real money is at the prices of the opening year."""
    equations, symbols, names = model.equations, list(paths.columns), list(parameters)
    path = dict(zip(symbols, paths.to_numpy().T, strict=True))
    opening = {price: model.initial[price][-1] for price in _INDICES.values()}
    variables: dict[str, tuple[object, object, dict[str, str]]] = {
        name: ("year", path[symbol] * factor * opening.get(price or "", 1.0), {"unit": unit})
        for name, (symbol, unit, factor, price) in _HEADLINES[model.name].items()
    }
    for name, price in _INDICES.items():
        variables[name] = ("year", path[price] / opening[price], {"unit": "opening year = 1"})
    variables["value"] = (("symbol", "year"), paths.to_numpy().T, {"unit": "symbol_unit"})
    variables["calibration"] = ("parameter", list(parameters.values()), {"unit": "parameter_unit"})
    coordinates = {
        "year": paths.index.to_numpy(),
        "symbol": symbols,
        "symbol_label": ("symbol", [equations.labels[symbol] for symbol in symbols]),
        "symbol_unit": ("symbol", [equations.units[symbol] for symbol in symbols]),
        "parameter": names,
        "parameter_unit": ("parameter", [equations.units[name] for name in names]),
    }
    stocks = _BILLION * matrix(model.balance_sheet, paths, ("stock", "holder"))
    flows = _BILLION * matrix(model.transactions, paths, ("flow", "account"))
    return xr.Dataset(variables, coordinates).assign(
        balance_sheet=stocks.assign_attrs(unit="billion CNY"),
        transactions=flows.assign_attrs(unit="billion CNY/yr"),
    )
