"""Checks a policy against the tables, and puts its constraints in the model's terms."""

from collections.abc import Iterator, Sequence

from ..data.errors import InputError, unknown
from ..data.schema import SHARE, Quantity
from ..data.units import conversion_factor
from .catalogue import Catalogue, activity_unit, capacity_unit, shared_unit
from .inputs import ENERGY, Inputs, Limit
from .policy import Constraint, Policy, path_values
from .tables import QUANTITIES, SENSES


def constraint_quantity(
    catalogue: Catalogue, quantity: str, of: Sequence[str], share_of: Sequence[str]
) -> Quantity:
    """The unit and range of a constraint's values. Raises ValueError if it makes no sense."""
    if quantity not in QUANTITIES:
        raise ValueError(unknown("quantity", quantity, QUANTITIES))
    if not of:
        raise ValueError('"of" names no technology.')
    technologies = catalogue.resolve([*of, *share_of])
    unit = shared_unit(technologies, capacity_unit if "capacity" in quantity else activity_unit)
    if quantity == "primary_energy" and unit != ENERGY:
        raise ValueError(f"primary energy is counted in {ENERGY}, but these make {unit}.")
    if quantity == "energy_intensity":
        if share_of:
            raise ValueError("an energy intensity cannot be a share.")
        return Quantity(f"{ENERGY}/({unit})", 0)
    if not share_of:
        return Quantity(unit, 0)
    is_part = len(technologies) == len(catalogue.resolve(share_of))
    return SHARE if is_part else Quantity("1", 0)


def resolve(catalogue: Catalogue, periods: Sequence[int], constraint: Constraint) -> Limit:
    """A constraint in the model's terms. Raises ValueError with the first fault."""
    if constraint.sense not in SENSES:
        raise ValueError(unknown("sense", constraint.sense, SENSES))
    quantity = constraint_quantity(
        catalogue, constraint.quantity, constraint.of, constraint.share_of
    )
    factor = conversion_factor(constraint.unit, quantity.unit)
    path = {year: value * factor for year, value in constraint.path.items()}
    for value in path.values():
        if fault := quantity.fault(value):
            raise ValueError(fault)
    values = path_values(path, periods, constraint.until)
    if not values:
        raise ValueError(f"its years include none of the periods {', '.join(map(str, periods))}.")
    return Limit(
        name=constraint.name,
        quantity=constraint.quantity,
        technologies=tuple(t.name for t in catalogue.resolve(constraint.of)),
        share_of=tuple(t.name for t in catalogue.resolve(constraint.share_of)),
        sense=constraint.sense,
        values=values,
    )


def policy_limits(inputs: Inputs, policy: Policy) -> tuple[Limit, ...]:
    """The policy's constraints, resolved. Raises InputError with every fault of the policy."""
    catalogue = Catalogue(inputs.technologies)
    problems = list(_emission_faults(inputs, policy))
    limits = []
    for constraint in policy.constraints:
        try:
            limits.append(resolve(catalogue, inputs.timeline.periods, constraint))
        except ValueError as error:
            problems.append(f'constraint "{constraint.name}": {error}')
    if problems:
        raise InputError(problems)
    return tuple(limits)


def _emission_faults(inputs: Inputs, policy: Policy) -> Iterator[str]:
    joined = (name for coverage in policy.coverage.values() for name in coverage.also)
    for emission in (*policy.caps, *policy.taxes, *policy.budgets, *policy.coverage, *joined):
        if emission not in inputs.emissions:
            yield unknown("emission", str(emission), inputs.emissions)
    for coverage in policy.coverage.values():
        for sector in set(coverage.sectors or ()) - set(inputs.sector_labels):
            yield unknown("sector", sector, inputs.sector_labels)
    first, *_, last = inputs.timeline.periods * 2
    for emission, budget in policy.budgets.items():
        if not first <= budget.first_year <= budget.last_year <= last:
            yield f"the cumulative cap on {emission} needs years in order from {first} to {last}."
        if inputs.foresight is not None:
            yield f"the cumulative cap on {emission} needs perfect foresight."
