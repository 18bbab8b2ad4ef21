"""The part of the IAMC table that a sweep keeps of each member."""

import numpy as np
import xarray as xr

from ...linking.pathway import Pathway
from ..iamc.economy import economy_rows, exchange_rows, gdp_rows
from ..iamc.energy import energy_rows, own_energy_rows
from ..iamc.health import alone_health_rows
from ..iamc.rows import MONEY, single
from .records import Result

_ALONE = (
    "Carbon Capture",
    "Consumption",
    "Emissions Cap|CO2",
    "Emissions|NOx",
    "Emissions|PM2.5",
    "Emissions|Sulfur",
    "Final Energy",
    "GDP|Change",
    "GDP|MER",
    "GDP|Relative Change",
    "Health|Avoided Deaths",
    "Health|Benefit",
    "Health|Net Benefit",
    "Policy Cost|Additional Total Energy System Cost",
    "Price|Carbon",
    "Welfare|Relative Change",
)
_WITH_PARTS = ("Emissions|CO2", "Primary Energy", "Secondary Energy|Electricity")
_ROUNDING = 1e-6


def result(
    pathway: Pathway, reference: Pathway, health: xr.Dataset | None, uncapped: xr.DataArray
) -> Result:
    """`uncapped` is the reference's CO2 that the scenario's cap would cover."""
    periods = pathway.energy["year"].values.tolist()
    economy, yardstick = (one.economy.sel(year=periods) for one in (pathway, reference))
    rows = [
        *(own_energy_rows if "energy" in pathway.replaced else energy_rows)(pathway.energy),
        *(gdp_rows if "economy" in pathway.replaced else economy_rows)(economy, yardstick),
        *exchange_rows(pathway.exchange),
        *alone_health_rows(health),
    ]
    if health is not None:
        net = health["benefit"] + (economy["gdp"] - yardstick["gdp"])
        rows.append(single("Health|Net Benefit", MONEY, net))
    gaps = pathway.convergence
    last = gaps[gaps["round"] == gaps["round"].max()]
    is_idle = (uncapped <= pathway.exchange["co2_cap"] + _ROUNDING) & (pathway is not reference)
    return Result(
        rounds=last["round"].max(),
        gap=last["gap"].max(),
        series={
            row.variable: (row.unit, row.values.tolist())
            for row in sorted(rows, key=lambda row: row.variable.split("|"))
            if _is_kept(row.variable) and not np.isnan(row.values).all()
        },
        idle_cap=is_idle["year"].values[is_idle.values].tolist(),
    )


def _is_kept(variable: str) -> bool:
    return variable in (*_ALONE, *_WITH_PARTS) or variable.rpartition("|")[0] in _WITH_PARTS
