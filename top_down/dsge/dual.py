"""Dual control: intensity caps that reach one target by different paths."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from .. import dynare
from ..dynare.deferred import pd, xr
from .inputs import Inputs
from .results import MODEL_UNITS, by_case, by_variable, dataset, file_for, responses, stacked
from .tables import NO_POLICY

YEARS = 200
_RESPONSE_YEARS = 40


def experiments(inputs: Inputs, folder: Path | None) -> xr.Dataset:
    """From the steady state without a cap, and from the point and loss of the authors' script."""
    model, settings = inputs.models["dual"], inputs.settings["dual"]
    free = model.steady_state({"mu": 1})
    steady = {
        NO_POLICY: by_variable(free, model),
        "target": by_variable(model.steady_state(), model),
    }
    starts = {
        "steady": (model, free["K"]),
        "script": (
            model.with_parameters({"tau": settings["script_tau"]}),
            settings["script_capital"],
        ),
    }
    paths, effects = {}, {}
    for start, (calibrated, capital) in starts.items():
        runs = {
            case: calibrated.perfect_foresight(
                YEARS,
                {"mu": cap},
                initial={"K": capital, "mu": 1},
                save_as=file_for(folder, f"{start}_{case}"),
            )
            for case, cap in _caps(inputs).items()
        }
        paths[start] = by_case(runs, model)
        years = round(settings["target_year"] - settings["start_year"])
        effects[start] = _effects(calibrated, runs, years)
    changes = stacked("start", effects)
    return dataset(
        model,
        steady=(stacked("cap", steady), MODEL_UNITS),
        irf=(responses(model.first_order(), model, _RESPONSE_YEARS), MODEL_UNITS),
        path=(stacked("start", paths), MODEL_UNITS),
        **{name: (changes.sel(effect=name, drop=True), "%") for name in changes["effect"].values},
    ).assign_attrs(start_year=int(settings["start_year"]), target_year=int(settings["target_year"]))


def _caps(inputs: Inputs) -> dict[str, np.ndarray]:
    """Linear from 1 in the start year, through each case's points, to the target."""
    first, last = (round(inputs.settings["dual"][name]) for name in ("start_year", "target_year"))
    ends = {first: 1.0, last: inputs.models["dual"].parameters["mu_target"]}
    years = first + np.arange(1, YEARS + 1)
    caps = {NO_POLICY: np.ones(YEARS)}
    for case, points in inputs.dual_paths.items():
        dates, levels = zip(*sorted((ends | dict(points)).items()), strict=True)
        caps[case] = np.interp(years, dates, levels)
    return caps


def _effects(model: dynare.Model, runs: Mapping[str, pd.DataFrame], years: int) -> xr.DataArray:
    """In percent of the run without a cap: sums over the first `years`, and welfare for ever."""
    free = runs[NO_POLICY]
    changes = [
        [
            *(run.loc[1:years, name].sum() / free.loc[1:years, name].sum() - 1 for name in "YE"),
            welfare_change(model, run, free),
        ]
        for run in runs.values()
    ]
    effects = ["output_change", "emissions_change", "welfare_change"]
    return xr.DataArray(100 * np.array(changes), {"case": list(runs), "effect": effects})


def welfare_change(model: dynare.Model, run: pd.DataFrame, yardstick: pd.DataFrame) -> float:
    """A lasting change in the yardstick's consumption, as a share, that gives `run`'s welfare.

    Scaling consumption by x adds (x^(1 - sigma) - 1) / (1 - sigma) times the discounted sum of
    N (C/N)^(1 - sigma). The last row is a steady state, which lasts.
    """
    from scipy.special import inv_boxcox

    beta, sigma = model.parameters["beta"], model.parameters["sigma"]
    run, yardstick = run.loc[1:], yardstick.loc[1:]
    weights = beta ** np.arange(len(run))
    weights[-1] /= 1 - beta
    gain = weights @ (run["U"] - yardstick["U"]).to_numpy()
    workers = yardstick["N"]
    scale = weights @ (workers * (yardstick["C"] / workers) ** (1 - sigma)).to_numpy()
    return float(inv_boxcox(gain / scale, 1 - sigma)) - 1
