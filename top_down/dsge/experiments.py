"""The published experiments of dual control, the bank model and the lecture's three models."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from ...data.arrays import Floats
from ...data.errors import InputError, SolveError, unknown
from .. import dynare
from .inputs import Inputs
from .results import MODEL_UNITS, by_case, by_variable, dataset, file_for, responses, stacked
from .tables import CARBON_TAX, COMBINED, COMBINED_WITH_TAX, INSTRUMENTS, MODELS, NO_POLICY

DUAL_YEARS, _DUAL_RESPONSE_YEARS = 200, 40
BANK_QUARTERS, _BANK_RESPONSE_QUARTERS, _WELFARE_QUARTERS = 400, 40, 1000
_GROWTH_QUARTERS, _GROWTH_RESPONSE_QUARTERS = 200, 40
_HEUTEL_QUARTERS, HEUTEL_RESPONSE_QUARTERS = 400, 100
DICE_YEARS = 1000

_MIXES = {"brown_penalty": ("taub",), "green_support": ("taug",), "combined": INSTRUMENTS}

CARBON_IN_CO2 = 12 / 44
DOLLARS_PER_TONNE_CO2 = 1e3 * CARBON_IN_CO2
"""The dollars per tonne of CO2 in one trillion dollars per Gt of carbon."""


def solve(inputs: Inputs, model: str, *, save_in: Path | str | None = None) -> xr.Dataset:
    """Run a model's published experiments. Raise SolveError if any has no solution.

    `save_in` is a folder for files that Dynare runs as they are: the model, and each transition.
    """
    if not isinstance(inputs, Inputs):
        raise InputError("inputs: must be what dsge.load gives.")
    if model not in MODELS:
        raise InputError(unknown("model", str(model), MODELS))
    folder = None if save_in is None else Path(save_in)
    if folder:
        for name in inputs.variants(model):
            inputs.models[name].write(folder / f"{name}.mod")
    experiments = dict(dual=_dual, bank=_bank, growth=_growth, heutel=_heutel, dice=_dice)
    return experiments[model](inputs, folder)


def _dual(inputs: Inputs, folder: Path | None) -> xr.Dataset:
    """Run dual control, in which intensity caps reach one target by different paths.

    Each path starts both from the steady state without a cap, and from the capital and the loss
    `tau` of the authors' script.
    """
    model, settings = inputs.models["dual"], inputs.settings["dual"]
    uncapped = model.steady_state({"mu": 1})
    caps = {NO_POLICY: uncapped, "target": model.steady_state()}
    steady = {cap: by_variable(values, model) for cap, values in caps.items()}
    scripted = model.with_parameters({"tau": settings["script_tau"]})
    starts = {"steady": (model, uncapped["K"]), "script": (scripted, settings["script_capital"])}
    paths, effects = {}, {}
    for start, (calibrated, capital) in starts.items():
        runs = {
            case: calibrated.perfect_foresight(
                DUAL_YEARS,
                {"mu": cap},
                initial={"K": capital, "mu": 1},
                save_as=file_for(folder, f"{start}_{case}"),
            )
            for case, cap in _intensity_caps(inputs).items()
        }
        paths[start] = by_case(runs, model)
        years = round(settings["target_year"] - settings["start_year"])
        effects[start] = _cap_effects(calibrated, runs, years)
    changes = stacked("start", effects)
    return dataset(
        model,
        steady=(stacked("cap", steady), MODEL_UNITS),
        irf=(responses(model.first_order(), model, _DUAL_RESPONSE_YEARS), MODEL_UNITS),
        path=(stacked("start", paths), MODEL_UNITS),
        **{name: (changes.sel(effect=name, drop=True), "%") for name in changes["effect"].values},
    ).assign_attrs(start_year=int(settings["start_year"]), target_year=int(settings["target_year"]))


def _intensity_caps(inputs: Inputs) -> dict[str, Floats]:
    """Return each case's cap: linear from 1 in the start year through its points to the target."""
    first, last = (round(inputs.settings["dual"][name]) for name in ("start_year", "target_year"))
    ends = {first: 1.0, last: inputs.models["dual"].parameters["mu_target"]}
    years = first + np.arange(1, DUAL_YEARS + 1)
    caps = {NO_POLICY: np.ones(DUAL_YEARS)}
    for case, points in inputs.dual_paths.items():
        dates, levels = zip(*sorted((ends | dict(points)).items()), strict=True)
        caps[case] = np.interp(years, dates, levels)
    return caps


def _cap_effects(model: dynare.Model, runs: Mapping[str, pd.DataFrame], years: int) -> xr.DataArray:
    """Return each run's changes from the run without a cap, in percent.

    Output and emissions are summed over the first `years`, and welfare for ever.
    """
    uncapped = runs[NO_POLICY]
    changes = [
        [
            *(
                run.loc[1:years, name].sum() / uncapped.loc[1:years, name].sum() - 1
                for name in "YE"
            ),
            welfare_change(model, run, uncapped),
        ]
        for run in runs.values()
    ]
    effects = ["output_change", "emissions_change", "welfare_change"]
    return xr.DataArray(100 * np.array(changes), {"case": list(runs), "effect": effects})


def welfare_change(model: dynare.Model, run: pd.DataFrame, reference: pd.DataFrame) -> float:
    """Return the lasting change in the reference's consumption that gives the welfare of `run`.

    The change is a share. Scaling consumption by x adds (x^(1 - sigma) - 1) / (1 - sigma) times the
    discounted sum of N (C/N)^(1 - sigma). The last row is a steady state, which lasts.
    """
    from scipy.special import inv_boxcox

    beta, sigma = model.parameters["beta"], model.parameters["sigma"]
    run, reference = run.loc[1:], reference.loc[1:]
    weights = beta ** np.arange(len(run))
    weights[-1] /= 1 - beta
    gain = weights @ (run["U"] - reference["U"]).to_numpy()
    workers = reference["N"]
    scale = weights @ (workers * (reference["C"] / workers) ** (1 - sigma)).to_numpy()
    return float(inv_boxcox(gain / scale, 1 - sigma)) - 1


def _bank(inputs: Inputs, folder: Path | None) -> xr.Dataset:
    """Run the bank model under the carbon tax, macroprudential policy, and both.

    Each policy comes as a surprise in the steady state without any policy, and stays.
    """
    model, settings = inputs.models["bank"], inputs.settings["bank"]
    policies = _bank_policies(inputs)
    steady = {case: model.steady_state(policy) for case, policy in policies.items()}
    paths = {
        case: model.perfect_foresight(BANK_QUARTERS, policy, save_as=file_for(folder, case))
        for case, policy in policies.items()
    }
    notes = check_transitions(paths)
    economies = {"banks": model, "without_banks": inputs.models["bank_without_banks"]}
    taxes = {n: _optimal_taxes(each, settings["planner_discount"]) for n, each in economies.items()}
    target = settings["target_green_share"]
    needed = {
        mix: settings_for_green_share(model, target, instruments)
        for mix, instruments in _MIXES.items()
    }
    return dataset(
        model,
        steady=(by_case(steady, model), MODEL_UNITS),
        irf=(responses(model.first_order(), model, _BANK_RESPONSE_QUARTERS), MODEL_UNITS),
        path=(by_case(paths, model), MODEL_UNITS),
        optimal_tax=(stacked("economy", taxes), MODEL_UNITS),
        target_setting=(stacked("mix", needed), "1"),
    ).assign_attrs(settings, note=" ".join(notes))


def check_transitions(paths: Mapping[str, pd.DataFrame]) -> list[str]:
    """Blank each transition that is no equilibrium, and return notes on the doubtful ones."""
    notes = []
    for case, path in paths.items():
        if reason := insolvency(path):
            path.iloc[1:-1] = np.nan
            notes.append(f"The transition {case} is withheld: {reason}")
        elif reason := slackness(path):
            notes.append(f"In the transition {case}, {reason}")
    return notes


def insolvency(path: pd.DataFrame) -> str | None:
    """Say when banks' net worth runs out, if it does: such a solution is no equilibrium."""
    if (failed := path.index[path["N"] <= 0]).size:
        return f"banks lose all their net worth in quarter {failed[0]}."
    return None


def slackness(path: pd.DataFrame) -> str | None:
    """Say for how long the banks' incentive constraint should be slack, if at all.

    The constraint binds only while assets earn more than deposits cost.
    """
    excess_return = (1 - path["s"]) * path["chib"] + path["s"] * path["chig"]
    if quarters := int((excess_return < 0).sum()):
        return f"banks would lend below their limit for {quarters} quarter(s), but are held at it."
    return None


def _bank_policies(inputs: Inputs) -> dict[str, Mapping[str, float]]:
    tax = {"taue": inputs.models["bank"].parameters["carbon_tax"]}
    both = {**inputs.bank_policies[COMBINED], **tax}
    return {NO_POLICY: {}, CARBON_TAX: tax, **inputs.bank_policies, COMBINED_WITH_TAX: both}


def settings_for_green_share(
    model: dynare.Model, share: float, instruments: tuple[str, ...]
) -> xr.DataArray:
    """Return the instruments' settings that give a steady-state green share.

    A second instrument keeps output unchanged.
    """
    from scipy.optimize import root

    goals = np.array([share, model.steady_state()["Y"]])[: len(instruments)]

    def misses(settings: Floats) -> np.ndarray:
        steady = model.steady_state(dict(zip(instruments, settings, strict=True)))
        return np.asarray(steady[["s", "Y"]].to_numpy()[: len(instruments)] - goals)

    try:
        found = root(misses, np.zeros(len(instruments)), tol=1e-10, options={"factor": 0.05})
        if np.abs(found.fun).max() > 1e-9:
            raise SolveError("The search stopped short of it.")
    except SolveError as error:
        means = " and ".join(instruments)
        raise SolveError(f"Found no {means} for a green share of {share:g}. {error}") from None
    settings = xr.DataArray(found.x, {"instrument": list(instruments)})
    return settings.reindex(instrument=list(INSTRUMENTS), fill_value=0.0)


def _optimal_taxes(model: dynare.Model, planner_discount: float) -> xr.DataArray:
    """Return the optimal tax by four criteria, or NaN where it abates nothing or everything."""
    parameters = model.parameters
    beta, full = parameters["beta"], _tax_that_abates_all(model)

    def ramsey(discount: float) -> float:
        tax = dynare.ramsey_steady_state(model, "U", {"taue": full / 4}, discount)["taue"]
        return tax if 0 < tax < full else np.nan

    def constant(discount: float | None = None, periods: int | None = None) -> float:
        best = dynare.best_constant_policy(
            model, "U", "taue", (0, full), discount=discount, periods=periods
        )
        return np.nan if best.at_bound else best.value

    taxes = {
        "ramsey_planner_discount": ramsey(planner_discount),
        "ramsey_household_discount": ramsey(beta),
        "steady_state_welfare": constant(),
        "transition_welfare": constant(beta, _WELFARE_QUARTERS),
    }
    return xr.DataArray(list(taxes.values()), {"criterion": list(taxes)})


def _tax_that_abates_all(model: dynare.Model) -> float:
    """Return the marginal cost of full abatement, at the untaxed steady state's brown output."""
    steady, parameters = model.steady_state(), model.parameters
    return float(parameters["theta1"] * parameters["theta2"] * steady["Yb"] / steady["e"])


def _growth(inputs: Inputs, folder: Path | None) -> xr.Dataset:
    """Run the growth model from a share of its steady-state capital."""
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


def _heutel(inputs: Inputs, folder: Path | None) -> xr.Dataset:
    """Run Heutel's planner, with abatement and without."""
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
    """Return the correlation of the optimal carbon price with output: positive if procyclical."""
    return float(planner.moments().correlation["y"]["lamx"])


def _dice(inputs: Inputs, folder: Path | None) -> xr.Dataset:
    """Run baby DICE, with abatement and without."""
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
    """Solve from the start year, with `avoided` Gt of carbon kept out of each later year."""
    initial = {"A": model.parameters["A0"], "m": model.parameters["m0"]}
    return model.perfect_foresight(
        DICE_YEARS, {"avoided": avoided}, initial=initial, save_as=save_as
    )


def _on_and_off(inputs: Inputs, model: str) -> dict[str, dynare.Model]:
    return {"policy_on": inputs.models[model], "policy_off": inputs.models[f"{model}_policy_off"]}
