"""The bank model under the tax that gives the linked cut. Its steady state stands for REF."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from ...data.errors import SolveError
from ...top_down.dsge import Inputs
from ...top_down.dsge.bank import QUARTERS, insolvency, slackness
from ...top_down.dsge.results import MODEL_UNITS, by_case, by_variable, dataset, file_for
from ...top_down.dsge.tables import COMBINED
from .drivers import Drivers, followed

_QUARTERS_A_YEAR = 4


def solve(inputs: Inputs, drivers: Drivers, folder: Path | None) -> xr.Dataset:
    """The tax alone, with macroprudential policy, and with climate damage held as it is."""
    model, start = inputs.models["bank"], drivers.start
    taken = followed(drivers.cut, start)
    steady, parameters = model.steady_state(), model.parameters
    years = np.repeat(drivers.years[drivers.years > start], _QUARTERS_A_YEAR)
    cap = steady["e"] * (1 - np.pad(taken.cut.sel(year=years), (0, QUARTERS), mode="edge"))
    damage = sum(parameters[f"d{power}"] * steady["X"] ** power for power in range(3))
    cases: dict[str, tuple[Mapping[str, float], Mapping[str, float]]] = {
        "tax": ({}, {}),
        "macroprudential": (inputs.bank_policies[COMBINED], {}),
        "fixed_damage": ({}, {"d0": damage, "d1": 0.0, "d2": 0.0}),
    }
    runs = {
        case: _under_tax(inputs, cap, policy, changes, file_for(folder, case)).loc[1 : len(years)]
        for case, (policy, changes) in cases.items()
    }
    notes = [*taken.notes, *_reservations(runs)]
    at_rest = by_variable(steady, model)
    quarterly = by_case(runs, model).assign_coords(year=("period", years))
    path = quarterly.groupby("year").mean().reindex(year=drivers.years).fillna(at_rest)
    path = path.where(taken.is_shown)
    quarterly = quarterly.where(xr.DataArray(taken.is_shown.sel(year=years).data, dims="period"))

    def change(levels: xr.DataArray, name: str) -> xr.DataArray:
        return 100 * (levels.sel(variable=name, drop=True) / float(steady[name]) - 1)

    tax_bill = path.sel(variable="taue", drop=True) * float(steady["e"] / steady["Y"])
    quarterly = quarterly.rename(period="quarter", year="year_of_quarter")
    return dataset(
        model,
        steady=(at_rest, MODEL_UNITS),
        path=(quarterly, MODEL_UNITS),
        carbon_tax=(tax_bill * drivers.gdp_per_tonne, "CNY/t CO2"),
        output_change=(change(path, "Y"), "%"),
        consumption_change=(change(path, "C"), "%"),
        emissions_change=(change(path, "e"), "%"),
        net_worth_change=(change(path, "N"), "%"),
        quarterly_net_worth_change=(change(quarterly, "N"), "%"),
        green_share=(100 * path.sel(variable="s", drop=True), "%"),
    ).assign_attrs(start_year=start, note=" ".join(notes))


def _reservations(runs: Mapping[str, pd.DataFrame]) -> Iterator[str]:
    """Raises SolveError if a run is no equilibrium at all."""
    for case, path in runs.items():
        if reason := insolvency(path):
            raise SolveError(f"In the case {case}, {reason}")
        if reason := slackness(path):
            yield f"In the case {case}, {reason}"


def _under_tax(
    inputs: Inputs,
    cap: np.ndarray,
    policy: Mapping[str, float],
    parameters: Mapping[str, float],
    save_as: Path | None,
) -> pd.DataFrame:
    """The tax is the price of a cap on emissions. The published model then runs under that tax."""
    capped, taxed = (inputs.models[n].with_parameters(parameters) for n in ("bank_capped", "bank"))
    path = capped.perfect_foresight(len(cap), {**policy, "e_cap": cap})
    tax = path["taue"].loc[1 : len(cap)].clip(lower=0)
    return taxed.perfect_foresight(len(cap), {**policy, "taue": tax}, guess=path, save_as=save_as)
