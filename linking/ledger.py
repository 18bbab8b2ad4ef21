"""Energy to economy: the LP's fuel use, costs and prices, by account of the economy."""

import numpy as np
import xarray as xr
from numpy.typing import NDArray
from scipy.sparse import csc_array, csr_array
from scipy.sparse.linalg import splu

from .curves import Floats
from .inputs import MILLION_PER_BILLION, Inputs
from .scenario import CO2

_NEGLIGIBLE = 1e-6
_FLOWS = ("commodity", "technology", "year")


def ledger(inputs: Inputs, energy: xr.Dataset, reference: xr.Dataset | None) -> xr.Dataset:
    """What the energy model hands to the economy."""
    owner = _owners(inputs, energy)
    costs = average_costs(inputs, energy)
    flows = energy[["input", "output"]].sel(commodity=inputs.carrier_prices["carrier"].values)
    bought = _by_account(flows["input"] - flows["output"], owner)
    resource_cost = _resource_cost(inputs, energy).sum("technology")
    extra_cost = xr.zeros_like(_by_account(energy["activity"], owner))
    if reference is not None:
        prices = average_costs(inputs, reference).fillna(costs).fillna(0.0)
        loss, reference_loss = (_loss(inputs, result, prices) for result in (energy, reference))
        extra_cost = _by_account(loss - reference_loss, owner)
    sales = (-bought).clip(min=0).sel(account=list(inputs.economy.energy_goods))
    carbon_price = _bare(energy["emission_price"].sel(emission=CO2))
    prices = _price_index(costs, sales).rename(account="good")
    markup = xr.ones_like(prices)
    if reference is None:  # elsewhere the economy passes the carbon price on by itself
        taxed = average_costs(inputs, energy, carbon_price * _bare(energy["covered_co2"]))
        markup = _price_index(taxed, sales).rename(account="good") / prices
    return xr.Dataset(
        {
            "energy_use": bought.where(bought > _NEGLIGIBLE, 0.0).rename(commodity="carrier"),
            "extra_cost": extra_cost / MILLION_PER_BILLION,
            "system_cost": resource_cost / MILLION_PER_BILLION,
            "excise": _by_account(_excise(inputs, energy), owner) / MILLION_PER_BILLION,
            "energy_price": prices,
            "carbon_markup": markup,
            "co2": _by_account(energy["covered_co2"], owner),
            "carbon_price": carbon_price,
        }
    )


def average_costs(
    inputs: Inputs, energy: xr.Dataset, taxes: xr.DataArray | float = 0.0
) -> xr.DataArray:
    """What a unit of each commodity costs on average, upstream and excise included.

    It is NaN if none is made. `taxes` are further payments by technology and period.

        cost[c] * output[c] = sum over technologies of share[c] * (own cost + sum(cost * input))

    Unlike a dual, it is continuous in the demands, and it is what a zero-profit price means. The
    algebra is sparse because the dense kind starts threads, which stall on a busy machine.
    """
    used, output = (
        energy.variables[name].transpose(*_FLOWS).values for name in ("input", "output")
    )
    paid = _resource_cost(inputs, energy) + _excise(inputs, energy) + taxes
    own, made = paid.transpose("technology", "year").to_numpy(), output.sum(axis=1).T
    commodities = energy["commodity"].values
    price = inputs.carrier_prices.sum("good").reindex(carrier=commodities, fill_value=0.0).values
    is_main = commodities[:, None] == energy["main_output"].values
    costs = np.full(made.shape, np.nan)
    for period, is_made in enumerate(made > _NEGLIGIBLE):
        share = csr_array(_cost_shares(output[..., period] * price[:, None], is_main)[is_made])
        system = np.diag(made[period][is_made]) - share @ used[is_made, :, period].T
        costs[period, is_made] = splu(csc_array(system)).solve(share @ own[:, period])
    return xr.DataArray(costs, coords={"year": energy["year"].values, "commodity": commodities})


def _cost_shares(value: Floats, is_main: NDArray[np.bool_]) -> Floats:
    """Carriers made together share the cost by value. Otherwise the main output bears it all.

    All three are by commodity and technology.
    """
    is_shared = value.sum(axis=0, where=is_main) > 0
    return np.asarray(np.divide(value, value.sum(axis=0), out=is_main * 1.0, where=is_shared))


def _resource_cost(inputs: Inputs, energy: xr.Dataset) -> xr.DataArray:
    """Each technology's own costs, as ledger.csv counts them. A carbon payment is not one."""
    cost: xr.DataArray = _bare(energy["cost"]).dot(inputs.resource_shares)
    return cost


def _excise(inputs: Inputs, energy: xr.Dataset) -> xr.DataArray:
    """What buyers pay on top of the resource cost."""
    transferred: float = 1 - inputs.resource_shares.sel(component="excise").item()
    return _bare(energy["cost"]).sel(component="excise", drop=True) * transferred


def _loss(inputs: Inputs, energy: xr.Dataset, prices: xr.DataArray) -> xr.DataArray:
    """Each technology's cost less the value of what it makes, at given prices.

    Trade between technologies cancels in the sum, which leaves the system's whole cost less the
    value of the final demands. So each cost is counted once, where it arises.
    """
    bought, sold = (_bare(energy[name]).dot(prices, "commodity") for name in ("input", "output"))
    return _resource_cost(inputs, energy) + bought - sold


def _price_index(costs: xr.DataArray, sales: xr.DataArray) -> xr.DataArray:
    """A chained index of average costs, on the basket that was sold in both of two periods."""
    basket = sales.clip(max=sales.shift(year=1))
    now, before = ((basket * c).sum("commodity") for c in (costs, costs.shift(year=1)))
    steps: xr.DataArray = (now / before).where((before > 0) & (now > 0), 1.0)
    return steps.cumprod("year")


def by_account(inputs: Inputs, energy: xr.Dataset, by_technology: xr.DataArray) -> xr.DataArray:
    return _by_account(by_technology, _owners(inputs, energy))


def _owners(inputs: Inputs, energy: xr.Dataset) -> xr.DataArray:
    return inputs.accounts.sel(sector=_bare(energy["sector"])).drop_vars("sector")


def _by_account(by_technology: xr.DataArray, owner: xr.DataArray) -> xr.DataArray:
    return owner.dot(_bare(by_technology), dim="technology")


def _bare(array: xr.DataArray) -> xr.DataArray:
    return array.reset_coords(drop=True)
