"""What sectors and households buy, and what it costs them (1.1 to 1.20, 1.30, 1.40 to 1.43)."""

from dataclasses import dataclass, replace

import casadi
import numpy as np

from ....data.arrays import Floats
from ..accounts import CAPITAL, HOUSEHOLDS, LABOUR
from ..calibration import Benchmark
from ..tables import ELECTRICITY, FUELS
from .ces import Input, Nest, mean_shift
from .trade import Prices
from .variables import Expression, Given, Unknowns

_INTERMEDIATES = "non-energy intermediates"


@dataclass(frozen=True)
class Buyers:
    """Demands and costs, by buyer unless marked. Volumes are in billion CNY at base prices."""

    activity: Expression
    purchases: Expression
    """By good and buyer, without equipment."""
    equipment: Expression
    equipment_price: Expression
    co2: Expression
    cost: Expression
    """The nominal cost of factors, goods, equipment and the carbon tax."""
    labour: Expression
    """This and the next two are by sector."""
    capital: Expression
    intermediates: Expression
    """An index of the demand for the non-energy bundle."""


def production_nest(
    base: Benchmark, column: int, prices: Prices, productivity: Expression, fossil_share: Expression
) -> Nest:
    """Return a sector's six CES levels. As `fossil_share` falls, capital takes the fuels' place.

    output         = CES(value added, non-energy intermediates)
    value added    = productivity * CES(labour, capital-energy)
    capital-energy = CES(capital, energy)
    energy         = CES(electricity, fossil)
    fossil         = CES(coal, oil-gas)
    oil-gas        = CES(oil, gas)
    """
    inputs = base.inputs
    sector = inputs.sectors[column]
    sigma = {nest: by_sector[sector] for nest, by_sector in inputs.elasticities.items()}
    coal, oil, gas, electricity = (
        Nest(
            0, [_good(base, good, column, prices) for good, r in inputs.roles.items() if r == role]
        )
        for role in (*FUELS, ELECTRICITY)
    )
    fossil = Nest(sigma["fossil"], [coal, Nest(sigma["oil_gas"], [oil, gas])], shift=fossil_share)
    energy = Nest(sigma["energy"], [electricity, fossil], shift=mean_shift([electricity, fossil]))
    capital = Input(CAPITAL, inputs.sam(CAPITAL, sector), prices.rental[column])
    labour = Input(LABOUR, inputs.sam(LABOUR, sector), prices.wage)
    capital_energy = Nest(sigma["capital_energy"], [capital, energy])
    value_added = Nest(sigma["value_added"], [labour, capital_energy], productivity=productivity)
    return Nest(sigma["output"], [value_added, _intermediates(base, column, prices)])


def utility_nest(base: Benchmark, prices: Prices, fossil_share: Expression) -> Nest:
    """Return households' utility, which is Cobb-Douglas in the goods that they choose."""
    column = base.inputs.buyers.index(HOUSEHOLDS)
    goods = [_good(base, good, column, prices) for good in base.inputs.sectors]
    fuels = {good for good, role in base.inputs.roles.items() if role in FUELS}
    return Nest(1, [replace(g, shift=fossil_share) if g.name in fuels else g for g in goods])


def _good(base: Benchmark, good: str, column: int, prices: Prices) -> Input:
    """Return a good as an input, at price = composite price + carbon price * CO2 factor."""
    row = base.inputs.sectors.index(good)
    price = prices.composite[row] + prices.carbon_paid[column] * float(base.co2_factor[row, column])
    return Input(good, float(base.chosen[row, column]), price)


def _non_energy(base: Benchmark, column: int) -> Expression:
    is_energy = [good in base.inputs.roles for good in base.inputs.sectors]
    return np.where(is_energy, 0.0, base.chosen[:, column])


def _intermediates(base: Benchmark, column: int, prices: Prices) -> Input:
    """Return the Leontief bundle of non-energy goods, at price = sum of share * composite price."""
    flows = _non_energy(base, column)
    total = float(flows.sum())
    return Input(_INTERMEDIATES, total, casadi.dot(flows / (total or 1), prices.composite))


def buyers(base: Benchmark, unknowns: Unknowns, given: Given, prices: Prices) -> Buyers:
    """Return every buyer's demands at its level of activity.

    purchases = chosen in the nests + amount + rate * activity
    equipment = amount + rate * activity
    co2       = sum of factor * chosen purchase + rate * activity + given
    cost      = cost of the nests + other purchases + equipment + carbon price * other co2
    """
    sectors = range(len(base.inputs.sectors))
    productivity = casadi.exp(unknowns.productivity)
    nests = [
        production_nest(base, column, prices, productivity, given.fossil_share)
        for column in sectors
    ] + [utility_nest(base, prices, given.fossil_share)]
    volume = casadi.exp(casadi.vertcat(unknowns.output, unknowns.utility))
    demands = [dict(nest.demands(volume[column])) for column, nest in enumerate(nests)]
    chosen = _chosen_purchases(base, demands, casadi.exp(unknowns.intermediates))

    activity = volume * base.activity
    fixed = _given_purchases(base, given, activity)
    equipment_rate = given.equipment_rate + casadi.vertcat(unknowns.added_equipment, 0)
    equipment = given.equipment_amount + equipment_rate * activity
    equipment_price = sparse(base.equipment.T) @ prices.composite
    other_co2 = given.co2 + given.co2_rate * activity
    return Buyers(
        activity=activity,
        purchases=chosen + fixed,
        equipment=equipment,
        equipment_price=equipment_price,
        co2=casadi.sum1(chosen * sparse(base.co2_factor)).T + other_co2,
        cost=casadi.vcat([nest.value * nest.price for nest in nests]) * volume
        + fixed.T @ prices.composite
        + equipment * equipment_price
        + prices.carbon_paid * other_co2,
        labour=casadi.vcat([demands[column].get(LABOUR, 0) for column in sectors]),
        capital=casadi.vcat([demands[column].get(CAPITAL, 0) for column in sectors]),
        intermediates=casadi.vcat([_bundle_index(base, c, demands[c]) for c in sectors]),
    )


def sparse(matrix: Floats) -> Expression:
    return casadi.sparsify(casadi.DM(matrix))


def _given_purchases(base: Benchmark, given: Given, activity: Expression) -> Expression:
    if not base.given_goods.any():
        return casadi.SX(*base.fixed.shape)
    bought = given.purchase_amount + given.purchase_rate @ casadi.diag(activity)
    return sparse(np.eye(len(base.given_goods))[:, base.given_goods]) @ bought


def _chosen_purchases(
    base: Benchmark, demands: list[dict[str, Expression]], intermediates: Expression
) -> Expression:
    """Return the purchases inside the nests, by good and buyer.

    The non-energy bundles' volumes are unknowns, which keeps the Jacobian cheap to build.
    """
    columns = [casadi.vcat([by.get(good, 0) for good in base.inputs.sectors]) for by in demands]
    for column in range(len(base.inputs.sectors)):
        columns[column] += intermediates[column] * casadi.DM(_non_energy(base, column))
    return casadi.hcat(columns)


def _bundle_index(base: Benchmark, column: int, demands: dict[str, Expression]) -> Expression:
    total = float(_non_energy(base, column).sum())
    return demands[_INTERMEDIATES] / total if total else 1
