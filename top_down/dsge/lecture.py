"""The lecture's three models: growth, Heutel's planner and baby DICE."""

from __future__ import annotations

from pathlib import Path

from numpy.typing import ArrayLike

from .. import dynare
from ..dynare.deferred import pd, xr
from .inputs import Inputs
from .results import MODEL_UNITS, by_case, by_variable, dataset, file_for, responses, stacked

_GROWTH_QUARTERS, _GROWTH_RESPONSE_QUARTERS = 200, 40
_HEUTEL_QUARTERS, HEUTEL_RESPONSE_QUARTERS = 400, 100
DICE_YEARS = 1000

CARBON_IN_CO2 = 12 / 44
DOLLARS_PER_TONNE_CO2 = 1e3 * CARBON_IN_CO2
"""In one trillion dollars per Gt of carbon."""


def growth(inputs: Inputs, folder: Path | None) -> xr.Dataset:
    model = inputs.models["growth"]
    steady = model.steady_state()
    initial = {"K": inputs.settings["growth"]["initial_capital_share"] * steady["K"]}
    path = model.perfect_foresight(
        _GROWTH_QUARTERS, initial=initial, save_as=file_for(folder, "growth")
    )
    return dataset(
        model,
        steady=(by_variable(steady, model), MODEL_UNITS),
        irf=(responses(model.first_order(), model, _GROWTH_RESPONSE_QUARTERS), MODEL_UNITS),
        path=(by_variable(path, model), MODEL_UNITS),
    )


def heutel(inputs: Inputs, folder: Path | None) -> xr.Dataset:
    settings, planner = inputs.settings["heutel"], inputs.models["heutel"]
    steady, irfs, paths = {}, {}, {}
    for case, model in _on_and_off(inputs, "heutel").items():
        steady[case] = model.steady_state()
        irfs[case] = responses(model.first_order(), planner, HEUTEL_RESPONSE_QUARTERS)
        capital = settings["initial_capital_share"] * steady[case]["k"]
        paths[case] = model.perfect_foresight(
            _HEUTEL_QUARTERS,
            initial={"k": capital, "x": settings["initial_stock"]},
            save_as=file_for(folder, case),
        )
    return dataset(
        planner,
        steady=(by_case(steady, planner), MODEL_UNITS),
        irf=(stacked("case", irfs), MODEL_UNITS),
        path=(by_case(paths, planner), MODEL_UNITS),
        price_output_correlation=(price_output_correlation(planner.first_order()), "1"),
    )


def price_output_correlation(planner: dynare.FirstOrder) -> float:
    """Positive if the best carbon price rises in booms."""
    return float(planner.moments().correlation["y"]["lamx"])


def dice(inputs: Inputs, folder: Path | None) -> xr.Dataset:
    planner, models = inputs.models["dice"], _on_and_off(inputs, "dice")
    steady = {case: model.steady_state() for case, model in models.items()}
    paths = by_case({c: dice_path(m, 0, file_for(folder, c)) for c, m in models.items()}, planner)
    cost = DOLLARS_PER_TONNE_CO2 * paths.sel(variable="q", drop=True)
    return dataset(
        planner,
        steady=(by_case(steady, planner), MODEL_UNITS),
        path=(paths, MODEL_UNITS),
        social_cost_of_carbon=(cost, "USD/t CO2"),
    ).assign_attrs(start_year=int(inputs.settings["dice"]["start_year"]))


def dice_path(model: dynare.Model, avoided: ArrayLike, save_as: Path | None) -> pd.DataFrame:
    """From the start year, with `avoided` Gt of carbon kept out of each later year's emissions."""
    initial = {"A": model.parameters["A0"], "m": model.parameters["m0"]}
    return model.perfect_foresight(
        DICE_YEARS, {"avoided": avoided}, initial=initial, save_as=save_as
    )


def _on_and_off(inputs: Inputs, model: str) -> dict[str, dynare.Model]:
    return {"policy_on": inputs.models[model], "policy_off": inputs.models[f"{model}_policy_off"]}
