"""Refusing arguments of `solve` that do not go together, before anything is solved."""

import math
from collections.abc import Iterator
from numbers import Real

import xarray as xr

from ...data.errors import InputError, unknown
from .inputs import Inputs
from .paths import taken_from_reference
from .policy import BY_YEAR, Policy


def check_arguments(
    inputs: Inputs,
    policy: Policy,
    reference: xr.Dataset | None,
    coupling: xr.Dataset | None,
    numeraire: float,
    hold_capital: bool,
) -> None:
    """Raise InputError with every problem found."""
    if problems := list(_kind_faults(inputs, policy, reference, coupling)) or [
        *_policy_faults(inputs, policy, coupled=coupling is not None),
        *_reference_faults(inputs, reference, hold_capital=hold_capital),
        *_numeraire_faults(numeraire),
    ]:
        raise InputError(problems)


def _kind_faults(
    inputs: object, policy: object, reference: object, coupling: object
) -> Iterator[str]:
    if not isinstance(inputs, Inputs):
        yield "inputs: must be what cge.load gives."
    if not isinstance(policy, Policy):
        yield "policy: must be a cge.Policy."
    if not isinstance(reference, xr.Dataset | None):
        yield "reference: must be a result of cge.solve."
    if not isinstance(coupling, xr.Dataset | None):
        yield "coupling: must be an xarray.Dataset."


def _policy_faults(inputs: Inputs, policy: Policy, *, coupled: bool) -> Iterator[str]:
    for name in BY_YEAR:
        if outside := [repr(year) for year in getattr(policy, name) if year not in inputs.years]:
            left_out = ", ".join(outside)
            yield f"{name}: the CGE runs from {_span(inputs)}, which leaves out {left_out}."
    for buyer in () if policy.coverage is None else policy.coverage:
        if buyer not in inputs.buyers:
            yield f"coverage: {unknown('buyer', str(buyer), inputs.buyers)}"
    if policy.co2_cap and coupled:
        yield "co2_cap: a coupling gives the emissions. Pass the energy model's price as a tax."


def _numeraire_faults(numeraire: float) -> Iterator[str]:
    if not isinstance(numeraire, Real):
        yield f"numeraire: {numeraire!r} is not a level. The closure says which price has it."
    elif not 0 < numeraire < math.inf:
        yield f"numeraire: {numeraire:g} must be above 0."


def _reference_faults(
    inputs: Inputs, reference: xr.Dataset | None, *, hold_capital: bool
) -> Iterator[str]:
    if reference is None:
        if hold_capital:
            yield "hold_capital: needs a reference, whose capital stocks it holds."
        return
    needed = ("utility", "utility_price", *taken_from_reference(inputs, hold_capital=hold_capital))
    if not (
        all(name in reference for name in needed)
        and set(inputs.years) <= set(reference.indexes.get("year", ()))
    ):
        yield f"reference: must be a run of the CGE that covers {_span(inputs)}."
    elif tuple(reference.indexes.get("sector", inputs.sectors)) != inputs.sectors:
        yield "reference: has other sectors than these inputs."
    yield from _closure_faults(inputs, reference)


def _closure_faults(inputs: Inputs, reference: xr.Dataset) -> Iterator[str]:
    """Two choices change the reference itself. Mixing them would pass for the policy's effect."""
    for setting, choice in (("capital", "mobile"), ("government", "propensity")):
        ours = getattr(inputs.closure, setting)
        theirs = reference.attrs.get(f"closure_{setting}", ours)
        if (ours == choice) != (theirs == choice):
            yield (
                f'reference: its closure has {setting} "{theirs}" and this run\'s "{ours}", so '
                f'the two would differ with no policy. Solve the reference with "{ours}" too.'
            )


def _span(inputs: Inputs) -> str:
    return f"{inputs.years[0]} to {inputs.years[-1]}"
