"""Green and brown sectors with banks: the carbon tax, macroprudential policy, and both."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from ...data.errors import SolveError
from .. import dynare
from ..dynare.deferred import pd, xr
from .inputs import Inputs
from .results import MODEL_UNITS, by_case, dataset, file_for, responses, stacked
from .tables import CARBON_TAX, COMBINED, COMBINED_WITH_TAX, INSTRUMENTS, NO_POLICY

QUARTERS = 400
_RESPONSE_QUARTERS = 40
_WELFARE_QUARTERS = 1000
_MIXES = {"brown_penalty": ("taub",), "green_support": ("taug",), "combined": INSTRUMENTS}


def experiments(inputs: Inputs, folder: Path | None) -> xr.Dataset:
    """Each policy comes as a surprise in the steady state without any, and stays."""
    model, settings = inputs.models["bank"], inputs.settings["bank"]
    policies = _policies(inputs)
    steady = {case: model.steady_state(policy) for case, policy in policies.items()}
    paths = {
        case: model.perfect_foresight(QUARTERS, policy, save_as=file_for(folder, case))
        for case, policy in policies.items()
    }
    notes = vet(paths)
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
        irf=(responses(model.first_order(), model, _RESPONSE_QUARTERS), MODEL_UNITS),
        path=(by_case(paths, model), MODEL_UNITS),
        optimal_tax=(stacked("economy", taxes), MODEL_UNITS),
        target_setting=(stacked("mix", needed), "1"),
    ).assign_attrs(settings, note=" ".join(notes))


def vet(paths: Mapping[str, pd.DataFrame]) -> list[str]:
    """Blanks each transition that is no equilibrium, and says what is amiss with any."""
    notes = []
    for case, path in paths.items():
        if reason := insolvency(path):
            path.iloc[1:-1] = np.nan
            notes.append(f"The transition {case} is withheld: {reason}")
        elif reason := slackness(path):
            notes.append(f"In the transition {case}, {reason}")
    return notes


def insolvency(path: pd.DataFrame) -> str | None:
    """The equations also have solutions with negative net worth, which are no equilibrium."""
    if (failed := path.index[path["N"] <= 0]).size:
        return f"banks lose all their net worth in quarter {failed[0]}."
    return None


def slackness(path: pd.DataFrame) -> str | None:
    """The incentive constraint binds only while assets earn more than deposits cost."""
    excess_return = (1 - path["s"]) * path["chib"] + path["s"] * path["chig"]
    if quarters := int((excess_return < 0).sum()):
        return f"banks would lend below their limit for {quarters} quarter(s), but are held at it."
    return None


def _policies(inputs: Inputs) -> dict[str, Mapping[str, float]]:
    tax = {"taue": inputs.models["bank"].parameters["carbon_tax"]}
    both = {**inputs.bank_policies[COMBINED], **tax}
    return {NO_POLICY: {}, CARBON_TAX: tax, **inputs.bank_policies, COMBINED_WITH_TAX: both}


def settings_for_green_share(
    model: dynare.Model, share: float, instruments: tuple[str, ...]
) -> xr.DataArray:
    """The settings that give a steady green share. A second instrument keeps output unchanged."""
    from scipy.optimize import root

    goals = np.array([share, model.steady_state()["Y"]])[: len(instruments)]

    def misses(settings: np.ndarray) -> np.ndarray:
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
    """By four meanings of "optimal". NaN where the best tax abates nothing or everything."""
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
    """Marginal cost at full abatement, at the brown output of the untaxed steady state."""
    steady, parameters = model.steady_state(), model.parameters
    return float(parameters["theta1"] * parameters["theta2"] * steady["Yb"] / steady["e"])
