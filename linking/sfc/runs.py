"""One stock-flow consistent model on one linked scenario."""

from pathlib import Path

import xarray as xr

from ...data.errors import InputError, unknown
from ...top_down import sfc
from ...top_down.sfc.exogenous import GivenPath
from ...top_down.sfc.inputs import ECOLOGICAL, ENERGY, NEW_KEYNESIAN
from ..inputs import Inputs
from ..pathway import Pathway
from .paths import empirical_paths, energy_paths
from .recalibration import opening_energy

RECALIBRATED = "energy-recalibrated"
MODELS = (ENERGY, RECALIBRATED, ECOLOGICAL, NEW_KEYNESIAN)

_REBATES: dict[str, dict[str, GivenPath]] = {
    "production_taxes": {"to_tax_cuts": 1.0},
    "households": {"to_benefits": 1.0},
    "government": {},
}


def solve(
    models: sfc.Inputs,
    inputs: Inputs,
    model: str,
    pathway: Pathway,
    reference: xr.Dataset | None = None,
    *,
    carbon_revenue: str = "production_taxes",
    horizon: int = 2035,
    save_as: Path | None = None,
) -> xr.Dataset:
    """As `top_down.sfc.solve` gives it, to `horizon` or to the pathway's end if that is sooner.

    `reference` is this model's result for the reference scenario. Without it, the pathway is
    taken to be the reference, and its growth steers chapter 2.
    """
    for what, name, known in (("model", model, MODELS), ("use", carbon_revenue, _REBATES)):
        if name not in known:
            raise InputError(unknown(what, name, known))
    is_energy = model in (ENERGY, RECALIBRATED)
    linked = energy_paths(pathway) if is_energy else empirical_paths(pathway)
    paths: dict[str, GivenPath] = {
        name: path.loc[models.opening_year + 1 :] for name, path in linked.items()
    }
    if is_energy:
        paths |= {"steady_u": float(model == RECALIBRATED), **_REBATES[carbon_revenue]}
    parameters = None
    if model == RECALIBRATED:
        parameters = opening_energy(inputs, pathway)
        if reference is not None:  # so that no difference between the two comes from calibration
            parameters = {p: float(reference["calibration"].loc[p]) for p in parameters}
    return sfc.solve(
        models,
        ENERGY if is_energy else model,
        horizon=min(horizon, int(pathway.energy["year"][-1])),
        paths=paths,
        parameters=parameters,
        reference=reference,
        save_as=save_as,
    )
