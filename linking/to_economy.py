"""Energy to economy: the LP's fuel use, costs and prices become the CGE's inputs.

`ledger` sums the LP's result by account of the economy, which gives the hand-off. The two couplings
turn a hand-off into the CGE's purchases, equipment, emissions and prices.
"""

import numpy as np
import xarray as xr
from numpy.typing import NDArray
from scipy.sparse import csc_array, csr_array
from scipy.sparse.linalg import splu

from ..data.arrays import Floats
from ..top_down.cge.accounts import PRODUCTION_TAX
from ..top_down.cge.calibration import calibrate
from .inputs import MILLION_PER_BILLION, Inputs
from .scenario import CO2

_NEGLIGIBLE = 1e-6
_FLOWS = ("commodity", "technology", "year")


def ledger(inputs: Inputs, energy: xr.Dataset, reference: xr.Dataset | None) -> xr.Dataset:
    """Return the energy model's hand-off: its fuel use, costs, prices and CO2, by account."""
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
    """Return the average cost of a unit of each commodity, upstream costs and excise included.

        cost[c] * output[c] = sum over technologies of share[c] * (own cost + sum(cost * input))

    The cost is NaN if none is made. `taxes` are further payments by technology and period.

    Unlike a dual, an average cost is continuous in the demands, and is what a zero-profit price
    means. The algebra is sparse because dense algebra starts threads that stall on a busy machine.
    """
    used, output = (energy.variables[n].transpose(*_FLOWS).values for n in ("input", "output"))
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
    """Return the share of a technology's cost that each commodity bears.

    Carriers made together share the cost by value. Otherwise the main output bears it all. The
    arguments and the result are by commodity and technology.
    """
    is_shared = value.sum(axis=0, where=is_main) > 0
    return np.asarray(np.divide(value, value.sum(axis=0), out=is_main * 1.0, where=is_shared))


def _resource_cost(inputs: Inputs, energy: xr.Dataset) -> xr.DataArray:
    """Return each technology's own costs as ledger.csv counts them, without carbon payments."""
    cost: xr.DataArray = _bare(energy["cost"]).dot(inputs.resource_shares)
    return cost


def _excise(inputs: Inputs, energy: xr.Dataset) -> xr.DataArray:
    """Return the excise that buyers pay on top of each technology's resource cost."""
    transferred: float = 1 - inputs.resource_shares.sel(component="excise").item()
    return _bare(energy["cost"]).sel(component="excise", drop=True) * transferred


def _loss(inputs: Inputs, energy: xr.Dataset, prices: xr.DataArray) -> xr.DataArray:
    """Return each technology's cost less the value of what it makes, at given prices.

    Trade between technologies cancels in the sum, which leaves the system's whole cost less the
    value of the final demands. So each cost is counted once, where it arises.
    """
    bought, sold = (_bare(energy[name]).dot(prices, "commodity") for name in ("input", "output"))
    return _resource_cost(inputs, energy) + bought - sold


def _price_index(costs: xr.DataArray, sales: xr.DataArray) -> xr.DataArray:
    """Return a chained index of average costs, on the basket sold in both of two periods."""
    basket = sales.clip(max=sales.shift(year=1))
    now, before = ((basket * c).sum("commodity") for c in (costs, costs.shift(year=1)))
    steps: xr.DataArray = (now / before).where((before > 0) & (now > 0), 1.0)
    return steps.cumprod("year")


def by_account(inputs: Inputs, energy: xr.Dataset, by_technology: xr.DataArray) -> xr.DataArray:
    """Sum a figure over technologies, by the account of the economy that owns them."""
    return _by_account(by_technology, _owners(inputs, energy))


def _owners(inputs: Inputs, energy: xr.Dataset) -> xr.DataArray:
    return inputs.accounts.sel(sector=_bare(energy["sector"])).drop_vars("sector")


def _by_account(by_technology: xr.DataArray, owner: xr.DataArray) -> xr.DataArray:
    return owner.dot(_bare(by_technology), dim="technology")


def _bare(array: xr.DataArray) -> xr.DataArray:
    return array.reset_coords(drop=True)


def reference_coupling(inputs: Inputs, handoff: xr.Dataset) -> xr.Dataset:
    """Return the reference's coupling: the LP's fuels, at prices that follow its average costs."""
    prices = _energy_prices(inputs, handoff) * yearly(inputs, handoff["carbon_markup"])
    return _fuels(inputs, handoff).assign(target_price=prices.rename(good="sector"))


def policy_coupling(
    inputs: Inputs, handoff: xr.Dataset, reference_handoff: xr.Dataset, reference: xr.Dataset
) -> xr.Dataset:
    """Return a policy scenario's coupling, in which fuel saved is paid for.

    At the reference's prices, a buyer's cost moves by its extra cost in the energy model:

        equipment = equipment at the reference's rate
                    + (extra cost - change in the fuel bill) / price of equipment

    The change in the fuel bill is against the reference's bill per unit of activity. The bill is
    taken at the economy's prices, so a gap between the two models' valuations of a fuel is neither
    a gain nor a loss.
    """
    fuels, reference_fuels = _fuels(inputs, handoff), _fuels(inputs, reference_handoff)
    bought, reference_bought = fuels["purchase_amount"], reference_fuels["purchase_amount"]
    bill, reference_bill = (b.dot(reference["price"], "good") for b in (bought, reference_bought))

    # Imported fuel follows the same price as fuel from home, and so carries part of its extra cost.
    prices = _energy_prices(inputs, handoff)
    volume = (bought.sum("buyer") / reference_bought.sum("buyer")).fillna(1.0)
    price_change = prices / _energy_prices(inputs, reference_handoff) - 1
    abroad = (reference["import_value"] * volume * price_change).rename(good="buyer")
    extra_cost = yearly(inputs, handoff["extra_cost"]).rename(account="buyer")
    tax_change = _tax_change(inputs, bought - reference_bought, reference_handoff, reference)
    tax_change = tax_change.rename(good="buyer")
    at_home = extra_cost + sum(
        part.reindex(buyer=extra_cost["buyer"], fill_value=0.0) for part in (tax_change, -abroad)
    )

    markup = yearly(inputs, reference_handoff["carbon_markup"])
    world_price = prices * markup / reference["exchange_rate"]
    equipment_price = reference["equipment_price"]
    equipment_and_fuel = reference["equipment"] + reference_bill / equipment_price
    return fuels.assign(
        equipment_amount=(at_home - bill) / equipment_price,
        equipment_rate=equipment_and_fuel / reference["activity"],
        world_price=world_price.reindex(good=bought["good"], fill_value=1),
    )


def excise_offset(
    inputs: Inputs, handoff: xr.Dataset, reference_handoff: xr.Dataset, reference: xr.Dataset
) -> xr.DataArray:
    """Return what `policy_coupling` adds to each supplier's cost for the change in excise."""
    bought, before = (_fuels(inputs, h)["purchase_amount"] for h in (handoff, reference_handoff))
    return _tax_change(inputs, bought - before, reference_handoff, reference)


def _tax_change(
    inputs: Inputs, more: xr.DataArray, reference_handoff: xr.Dataset, reference: xr.Dataset
) -> xr.DataArray:
    """Return the change in excise on `more` fuel, which the economy must not count as a cost."""
    return _excise_rates(inputs, reference_handoff) * more.sum("buyer") * reference["price"]


def yearly(inputs: Inputs, by_period: xr.DataArray) -> xr.DataArray:
    """Interpolate a figure to every year: linear between periods, and constant after the last."""
    periods, years = by_period["year"].to_numpy(), list(inputs.economy.years)
    weights = xr.DataArray(
        [np.interp(years, periods, unit) for unit in np.eye(len(periods))],
        coords={"period": periods, "year": years},
    )
    return by_period.rename(year="period").dot(weights)


def _energy_prices(inputs: Inputs, handoff: xr.Dataset) -> xr.DataArray:
    return yearly(inputs, handoff["energy_price"])


def _excise_rates(inputs: Inputs, handoff: xr.Dataset) -> xr.DataArray:
    """Return the LP's excise on a yuan of each good, up to the SAM's production tax on it."""
    sam = inputs.economy.sam
    excise = handoff["excise"].isel(year=0, drop=True).sel(account=list(sam.sectors))
    in_sam = excise.clip(max=np.maximum(sam.paid_to(PRODUCTION_TAX), 0))
    return (in_sam / sam.output).rename(account="good")


def _fuels(inputs: Inputs, handoff: xr.Dataset) -> xr.Dataset:
    """Return what each buyer purchases and emits, by year."""
    amount, rate = _purchases(inputs, handoff)
    amount = yearly(inputs, amount)
    return xr.Dataset(
        {
            "purchase_amount": amount,
            "purchase_rate": rate.broadcast_like(amount),
            "co2": yearly(inputs, handoff["co2"]),
        }
    ).rename(account="buyer")


def _purchases(inputs: Inputs, handoff: xr.Dataset) -> tuple[xr.DataArray, xr.DataArray]:
    """Return the purchases that follow fuel use, and those per unit of activity.

    Both are at base-year prices. If steel burns 20% less coal, the metals sector buys 20% less of
    the coal that steel accounted for in the SAM. Use above the base year's is added at the price in
    carriers.csv, so a fuel can grow from zero. The rest of a purchase, such as fuel for an office's
    cars, follows the nation's use. A sector's trade with itself follows its output.
    """
    economy, prices = inputs.economy, inputs.carrier_prices / MILLION_PER_BILLION
    accounts = list(economy.buyers)
    sam = xr.DataArray(
        [
            [economy.purchases(good, buyer) * (good in economy.energy_goods) for buyer in accounts]
            for good in economy.sectors
        ],
        coords={"good": list(economy.sectors), "account": accounts},
    )
    use = handoff["energy_use"]
    base_use = use.isel(year=0, drop=True)
    base_value, value = base_use.dot(prices), use.dot(prices)
    kept = use.clip(max=base_use).dot(prices)
    explained = sam.clip(max=base_value)
    own = (explained / base_value).fillna(0.0) * kept + (value - kept)

    national_use = value.sum("account") / base_value.sum("account")
    follows_nation = (sam["good"] != sam["account"]) & (base_value.sum("account") > 0)
    rest = sam - explained
    activity = xr.DataArray(calibrate(economy, coupled=True).activity, [sam["account"]])
    amount = own + (rest * national_use).where(follows_nation, 0.0)
    return amount, rest.where(~follows_nation, 0.0) / activity
