"""How a linked scenario drives each DSGE model. The manual gives each mapping's reasons."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from ...data.errors import InputError, SolveError
from ...data.money import BILLIONS, BILLIONS_A_YEAR, PER_TONNE_CO2
from ...top_down import dynare
from ...top_down.dsge import Inputs
from ...top_down.dsge.experiments import (
    BANK_QUARTERS,
    CARBON_IN_CO2,
    DICE_YEARS,
    DOLLARS_PER_TONNE_CO2,
    DUAL_YEARS,
    HEUTEL_RESPONSE_QUARTERS,
    dice_path,
    insolvency,
    price_output_correlation,
    slackness,
    welfare_change,
)
from ...top_down.dsge.results import (
    MODEL_UNITS,
    by_case,
    by_variable,
    dataset,
    file_for,
    responses,
    with_units,
)
from ...top_down.dsge.tables import COMBINED, NO_POLICY
from ..pathway import Pathway
from ..scenario import CO2, PROCESS_CO2

_ROUNDING = 1e-6  # as a share of the reference's emissions
_YUAN_PER_TONNE = 1e3  # in a billion yuan per Mt
_THOUSAND = 1e3  # Mt in a Gt, and billions in a trillion
_QUARTERS_A_YEAR = 4
_SEQUENCES = {"scenario": 0, "earlier": 1, "later": -1}
_NARROWEST_RANGE = 1.1
"""The ratio of the largest cut to the smallest, below which they show no curvature."""


@dataclass(frozen=True)
class Drivers:
    """What the DSGE models take from a scenario and its reference: by year, in billion CNY."""

    co2: xr.DataArray
    """From energy and industrial processes, net of capture, in Mt. Linear between periods."""
    reference_co2: xr.DataArray
    gdp: xr.DataArray
    reference_gdp: xr.DataArray
    productivity: xr.DataArray
    labour: xr.DataArray
    carbon_price: xr.DataArray
    """By period, in CNY/t."""
    extra_cost: xr.DataArray
    """By period: the energy system's resource cost above the reference's."""

    @property
    def years(self) -> np.ndarray:
        return self.gdp["year"].to_numpy()

    @property
    def start(self) -> int:
        """Return the last year before the scenario leaves the reference, when it is announced."""
        differs = ((self.cut != 0) | (self.intensity_cut != 0)).to_numpy()
        return int(self.years[max(int(differs.argmax()) - 1, 0)])

    @property
    def cut(self) -> xr.DataArray:
        """Return the share by which emissions are below the reference's."""
        return _share_below(self.co2, self.reference_co2)

    @property
    def intensity_cut(self) -> xr.DataArray:
        """Return the share by which emissions per unit of GDP are below the reference's."""
        return _share_below(self.co2 / self.gdp, self.reference_co2 / self.reference_gdp)

    @property
    def gdp_per_tonne(self) -> xr.DataArray:
        """Return the reference's CNY of GDP per tonne, which makes a share of output a price."""
        return _YUAN_PER_TONNE * self.reference_gdp / self.reference_co2


def drivers_of(scenario: Pathway, reference: Pathway) -> Drivers:
    """Return the drivers of a scenario. Raises InputError if the reference has other years."""
    pairs = ((scenario.economy, reference.economy), (scenario.energy, reference.energy))
    if not all(own["year"].equals(other["year"]) for own, other in pairs):
        raise InputError("The scenario and its reference must have the same years.")
    years = reference.economy["year"]
    return Drivers(
        co2=_co2(scenario, years),
        reference_co2=_co2(reference, years),
        gdp=scenario.economy["gdp"],
        reference_gdp=reference.economy["gdp"],
        productivity=reference.economy["productivity"],
        labour=reference.economy["labour"],
        carbon_price=scenario.exchange["carbon_price"],
        extra_cost=scenario.exchange["extra_cost"].sum("account"),
    )


def _co2(pathway: Pathway, years: xr.DataArray) -> xr.DataArray:
    emissions = pathway.energy["emissions"].reset_coords(drop=True)
    emitted = emissions.reindex(emission=[CO2, PROCESS_CO2]).sum(["emission", "technology"])
    return xr.DataArray(np.interp(years, emitted["year"], emitted), {"year": years.to_numpy()})


def _share_below(own: xr.DataArray, reference: xr.DataArray) -> xr.DataArray:
    """Return 1 - own / reference, as exactly 0 or 1 where only rounding keeps it from that."""
    if (empty := reference["year"][reference <= 0]).size:
        raise SolveError(f"The reference emits nothing in {int(empty[0])}, so a cut has no size.")
    share = 1 - own / reference
    return share.where(abs(share) > _ROUNDING, 0.0).where(abs(share - 1) > _ROUNDING, 1.0)


@dataclass(frozen=True)
class Followed:
    """A cut in emissions, as far as a model that abates from 0 to 100% can follow it."""

    cut: xr.DataArray
    is_shown: xr.DataArray
    """False in the years whose results are withheld."""
    notes: tuple[str, ...]


def followed(cut: xr.DataArray, start: int) -> Followed:
    """Clip a cut to what a model can follow, and withhold the years from the first net removal."""
    years, notes = cut["year"], []
    if cut.sel(year=start):
        raise SolveError(f"The scenario is not the reference in the base year, {start}.")
    is_shown = (cut > 1).cumsum() == 0
    if not is_shown.all():
        notes.append(
            f"Results from {int(years[~is_shown][0])} on are withheld: net emissions fall below "
            "zero, and the model has no removals. Earlier years expect a cut of at most 100%."
        )
    if (above := years[cut < 0]).size:
        notes.append(
            f"Emissions are above the reference's in {above.size} year(s), first in "
            f"{int(above[0])}. The model takes that as no cut."
        )
    return Followed(cut.clip(0, 1), is_shown, tuple(notes))


def solve_dual(inputs: Inputs, drivers: Drivers, folder: Path | None) -> xr.Dataset:
    """Solve dual control on the linked productivity and labour, capped at the linked intensity."""
    model, settings = inputs.models["dual"], inputs.settings["dual"]
    taken = followed(drivers.intensity_cut, drivers.start)
    first, start, last = int(drivers.years[0]), drivers.start, int(drivers.years[-1])
    trends = {
        "Z": _continued(drivers.productivity, settings["growth_fade"]),
        "N": _continued(drivers.labour, settings["growth_fade"]),
    }

    def run(case: str, since: int, capital: float, cut: np.ndarray) -> pd.DataFrame:
        past = since - first
        ahead = {name: trend[past + 1 :] for name, trend in trends.items()}
        ahead["mu"] = 1 - np.pad(cut, (0, len(ahead["Z"]) - len(cut)), mode="edge")
        initial = {"K": capital, "mu": 1.0} | {name: trend[past] for name, trend in trends.items()}
        save_as = file_for(folder, case)
        return model.perfect_foresight(len(ahead["Z"]), ahead, initial=initial, save_as=save_as)

    at_rest = model.steady_state({"mu": 1})
    free = run(NO_POLICY, first, at_rest["K"], np.zeros(1))
    free.loc[0] = at_rest
    free.index += first
    cut = taken.cut.sel(year=slice(start + 1, None)).to_numpy()
    runs, welfare = {}, []
    for case, sign in _SEQUENCES.items():
        resequenced = sequenced(cut, sign * settings["sequencing_shift"])
        own = run(case, start, free["K"][start], resequenced)
        welfare.append(welfare_change(model, own, free.loc[start:].reset_index(drop=True)))
        runs[case] = pd.concat([free.loc[:start], own.loc[1:].set_axis(own.index[1:] + start)])

    def yearly(tables: dict[str, pd.DataFrame]) -> xr.DataArray:
        return by_case(tables, model).rename(period="year").sel(year=slice(first, last))

    path = yearly(runs).where(taken.is_shown)
    uncapped = yearly({NO_POLICY: free}).squeeze("case", drop=True)
    ratio = {name: (path / uncapped).sel(variable=name, drop=True) for name in "YCE"}
    lasting = xr.DataArray(welfare, {"case": list(runs)}).where(taken.is_shown.all())
    return dataset(
        model,
        path=(path, MODEL_UNITS),
        reference_path=(uncapped, MODEL_UNITS),
        intensity_cap=(100 * path.sel(variable="mu", drop=True), "% of the reference"),
        output_change=(100 * (ratio["Y"] - 1), "%"),
        consumption_change=(100 * (ratio["C"] - 1), "%"),
        emissions_change=(100 * (ratio["E"] - 1), "%"),
        cumulative_co2=(_sum_after(ratio["E"] * drivers.reference_co2, start) / 1e3, "Gt CO2"),
        welfare_change=(100 * lasting, "%"),
        tau=(model.parameters["tau"], "1"),
        tau_of_linked_cost=(_tau_of_linked_cost(drivers), "1"),
    ).assign_attrs(start_year=start, note=" ".join(taken.notes))


def sequenced(cut: np.ndarray, shift: float) -> np.ndarray:
    """Return the cuts after the start, with `shift` times the last cut added halfway.

    The addition falls linearly to nothing at both ends, and takes no cut past the last cut.
    """
    progress = np.arange(1, len(cut) + 1) / len(cut)
    added = shift * cut[-1] * (1 - np.abs(2 * progress - 1))
    return np.asarray(np.clip(cut + added, 0, np.maximum(cut, cut[-1])))


def _continued(linked: xr.DataArray, fade: float) -> np.ndarray:
    """Return a path as an index, continued with growth that fades to nothing in `fade` years."""
    index = linked.to_numpy() / float(linked[0])
    growth = np.log(index[-1] / index[-2]) * np.maximum(1 - np.arange(1, DUAL_YEARS + 1) / fade, 0)
    return np.append(index, index[-1] * np.exp(growth.cumsum()))


def _sum_after(yearly: xr.DataArray, start: int) -> xr.DataArray:
    return yearly.sel(year=slice(start + 1, None)).sum("year", skipna=False)


def _tau_of_linked_cost(drivers: Drivers) -> float:
    """Return the tau whose loss, tau/2 cut^2 of output, is nearest the LP's extra cost."""
    cost = drivers.extra_cost / drivers.gdp
    loss = drivers.intensity_cut.sel(year=cost["year"]).clip(0) ** 2 / 2
    return float((loss * cost).sum() / (loss**2).sum()) if loss.any() else np.nan


def solve_bank(inputs: Inputs, drivers: Drivers, folder: Path | None) -> xr.Dataset:
    """Solve the bank model under the tax that gives the linked cut, from its steady state.

    The cases are the tax alone, with macroprudential policy, and with climate damage held fixed.
    """
    model, start = inputs.models["bank"], drivers.start
    taken = followed(drivers.cut, start)
    steady, parameters = model.steady_state(), model.parameters
    years = np.repeat(drivers.years[drivers.years > start], _QUARTERS_A_YEAR)
    cap = steady["e"] * (1 - np.pad(taken.cut.sel(year=years), (0, BANK_QUARTERS), mode="edge"))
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
        carbon_tax=(tax_bill * drivers.gdp_per_tonne, PER_TONNE_CO2),
        output_change=(change(path, "Y"), "%"),
        consumption_change=(change(path, "C"), "%"),
        emissions_change=(change(path, "e"), "%"),
        net_worth_change=(change(path, "N"), "%"),
        quarterly_net_worth_change=(change(quarterly, "N"), "%"),
        green_share=(100 * path.sel(variable="s", drop=True), "%"),
    ).assign_attrs(start_year=start, note=" ".join(notes))


def _reservations(runs: Mapping[str, pd.DataFrame]) -> Iterator[str]:
    """Yield a note on each doubtful run. Raises SolveError if a run is no equilibrium at all."""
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
    """Find the tax as the price of a cap on emissions, and run the published model under it."""
    capped, taxed = (inputs.models[n].with_parameters(parameters) for n in ("bank_capped", "bank"))
    path = capped.perfect_foresight(len(cap), {**policy, "e_cap": cap})
    tax = path["taue"].loc[1 : len(cap)].clip(lower=0)
    return taxed.perfect_foresight(len(cap), {**policy, "taue": tax}, guess=path, save_as=save_as)


class AbatementCost(NamedTuple):
    """A marginal abatement cost curve, in CNY/t: backstop * cut^(theta2 - 1)."""

    backstop: float
    theta2: float
    r_squared: float
    """In logarithms. NaN if the points are too few or too alike to test the curve."""
    note: str


def solve_heutel(inputs: Inputs, drivers: Drivers, folder: Path | None) -> xr.Dataset:
    """Solve Heutel's planner, with an abatement cost fitted to the linked prices and cuts.

    The model's steady state stands for the last year before the scenario leaves the reference.
    """
    published, settings = inputs.models["heutel"], inputs.settings["heutel"]
    price = drivers.carbon_price
    taken = followed(drivers.intensity_cut, drivers.start)
    cut = taken.cut.where(taken.is_shown).sel(year=price["year"])
    is_fitted = (cut >= settings["smallest_cut"]) & (price > 0)
    if not is_fitted.any():
        raise SolveError(
            f"No period has both a carbon price and a cut from {settings['smallest_cut']:.0%} to "
            "100%, so there is nothing to fit the abatement cost to."
        )
    points = cut[is_fitted].to_numpy(), price[is_fitted].to_numpy()
    curve = _fit(*points, published.parameters["theta2"], settings)
    gdp_per_tonne = float(drivers.gdp_per_tonne.sel(year=drivers.start))
    theta1 = curve.backstop / curve.theta2 / gdp_per_tonne
    model = published.with_parameters({"theta1": theta1, "theta2": curve.theta2})
    if folder:
        model.write(folder / "heutel.mod")
    notes = [*taken.notes, curve.note]
    marginal_cost = curve.backstop * cut ** (curve.theta2 - 1)
    cost = marginal_cost * cut / curve.theta2 * drivers.gdp / drivers.gdp_per_tonne
    found = with_units(
        cut=(100 * cut, "%"),
        linked_carbon_price=(price, PER_TONNE_CO2),
        is_fitted=(is_fitted, "1"),
        marginal_cost=(marginal_cost, PER_TONNE_CO2),
        abatement_cost=(cost, BILLIONS_A_YEAR),
        backstop_price=(curve.backstop, PER_TONNE_CO2),
        theta1=(theta1, "1"),
        theta2=(curve.theta2, "1"),
        r_squared=(curve.r_squared, "1"),
    )
    try:
        found = found.merge(_planner(model, gdp_per_tonne))
    except SolveError as error:
        notes.append(f"The planner's results are withheld. {error}")
    return found.assign_attrs(start_year=drivers.start, note=" ".join(filter(None, notes)))


def _fit(
    cut: np.ndarray, price: np.ndarray, theta2: float, settings: Mapping[str, float]
) -> AbatementCost:
    """Fit the cost by least squares in logarithms. Keep `theta2` if the cuts are too alike."""
    x, y, note = np.log(cut), np.log(price), ""
    if cut.max() < _NARROWEST_RANGE * cut.min():
        note = (
            f"The priced cuts are too few or too alike to fit a curvature, so it stays {theta2:g}."
        )
    else:
        best = 1 + float(np.polyfit(x, y, 1)[0])
        theta2 = min(max(best, settings["lowest_theta2"]), settings["highest_theta2"])
        if theta2 != best:
            note = f"The best curvature, {best:.2f}, is out of bounds, so it is held at {theta2:g}."
    levels = y - (theta2 - 1) * x
    is_tested = len(cut) > 2 and np.ptp(y) > 1e-9
    r_squared = 1 - levels.var() / y.var() if is_tested else np.nan
    return AbatementCost(float(np.exp(levels.mean())), theta2, float(r_squared), note)


def _planner(model: dynare.Model, gdp_per_tonne: float) -> xr.Dataset:
    solution = model.first_order()
    steady = solution.steady_state
    if steady["mu"] >= 1:
        raise SolveError("At this cost it would abate more than all emissions.")
    tax_bill = steady["lamx"] * steady["e"] / (1 - steady["mu"]) / steady["y"]
    return dataset(
        model,
        steady=(by_variable(model.steady_state(), model), MODEL_UNITS),
        irf=(responses(solution, model, HEUTEL_RESPONSE_QUARTERS), MODEL_UNITS),
        planner_abatement=(100 * steady["mu"], "%"),
        planner_carbon_price=(tax_bill * gdp_per_tonne, PER_TONNE_CO2),
        price_output_correlation=(price_output_correlation(solution), "1"),
    )


def solve_dice(inputs: Inputs, drivers: Drivers, folder: Path | None) -> xr.Dataset:
    """Solve Baby DICE for the world without policy, less the CO2 that the scenario avoids.

    Nothing more is avoided after the last linked year, but what was avoided goes on counting.
    """
    model, settings = inputs.models["dice_policy_off"], inputs.settings["dice"]
    first = int(settings["start_year"])
    avoided = (drivers.reference_co2 - drivers.co2) / _THOUSAND
    if (abs(avoided.sel(year=slice(None, first))) > 1e-5).any():
        raise SolveError(f"CO2 is avoided before the model's first year, {first + 1}.")
    years = first + np.arange(1, DICE_YEARS + 1)
    kept_out = CARBON_IN_CO2 * avoided.reindex(year=years, fill_value=0.0).to_numpy()
    runs = {
        case: dice_path(model, carbon, file_for(folder, case)).loc[1:DICE_YEARS].set_axis(years)
        for case, carbon in ((NO_POLICY, 0.0), ("scenario", kept_out))
    }
    path = by_case(runs, model).rename(period="year")
    free, own = (path.sel(case=case, drop=True).to_dataset("variable") for case in runs)
    gained = own["y"] - free["y"]
    damage = _THOUSAND * settings["dollar"] * gained
    since = max(drivers.start, first + 1)
    discount = model.parameters["beta"] ** (free["year"] - since) * free["c"].loc[since] / free["c"]
    cost = DOLLARS_PER_TONNE_CO2 * settings["dollar"] * own["q"]
    return dataset(
        model,
        path=(path, MODEL_UNITS),
        carbon_stock=(own["m"], "Gt C"),
        avoided_carbon_stock=(free["m"] - own["m"], "Gt C"),
        avoided_damage=(damage, BILLIONS_A_YEAR),
        output_change=(100 * gained / free["y"], "%"),
        social_cost_of_carbon=(cost, PER_TONNE_CO2),
        cumulative_avoided_co2=(avoided.sum(), "Gt CO2"),
        avoided_damage_present_value=((discount * damage).sum(), BILLIONS),
    ).assign_attrs(start_year=since, note="")
