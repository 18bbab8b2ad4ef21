"""From a folder of tables to validated inputs."""

from dataclasses import replace
from numbers import Real

from ..data.errors import InputError
from ..data.folders import SHIPPED, Folders
from ..data.reader import Reader
from . import tables
from .context import Context
from .inputs import Inputs
from .read_demands import demand_paths, read_demand_timing
from .read_emissions import read_emissions
from .read_history import calibrate, read_history
from .read_limits import free_to_close, read_constraints, read_growth_limits, read_retrofits
from .read_storage import check_reservoirs, read_chronology
from .read_structure import read_structure
from .read_targets import read_quotas, read_reserves
from .read_technologies import read_technologies
from .supply_chains import unsupplied_demands
from .technology import Technology


def load(
    folders: Folders = SHIPPED / "energy", *, history: bool = True, foresight: int | None = None
) -> Inputs:
    """Read and check the energy tables. Raises InputError with every problem found.

    Without `history`, nothing observed after the base year is imposed. With `foresight`, each
    period is decided in turn, looking so many years ahead.
    """
    if foresight is not None and not (isinstance(foresight, Real) and foresight >= 1):
        raise InputError(f"foresight: {foresight!r} is not a number of years above 0.")
    reader = Reader(folders)
    timeline, sectors, commodities, catalogue = read_structure(reader)
    context = Context(reader, timeline, commodities, catalogue)
    technologies = read_emissions(context, read_technologies(context))
    past = read_history(context, after_base_year=history)
    growth_limits = read_growth_limits(context)
    retrofits = read_retrofits(context, technologies)
    technologies = free_to_close(technologies, retrofits)
    limits = read_constraints(context, tables.CONSTRAINTS)
    observed = read_constraints(context, tables.HISTORY)
    context = replace(context, commodities=read_demand_timing(context))
    reserves, quotas = read_reserves(context), read_quotas(context)
    chronology = read_chronology(context)
    reader.reject_unread_files()
    reader.finish()

    for technology in technologies.values():
        _check_complete(reader, technology)
    check_reservoirs(context, technologies, chronology)
    reader.finish()

    technologies = {name: calibrate(context, t, past) for name, t in technologies.items()}
    demands = demand_paths(context, technologies, past)
    reader.finish()
    inputs = Inputs(
        timeline=timeline,
        sector_labels=sectors,
        commodities=context.commodities,
        technologies=technologies,
        demands=demands,
        growth_limits=growth_limits,
        limits=limits + observed if history else limits,
        retrofits=retrofits,
        reserves=reserves,
        quotas=quotas,
        chronology=chronology,
        foresight=foresight,
    )
    if problems := list(unsupplied_demands(inputs)):
        raise InputError(problems)
    return inputs


def _check_complete(reader: Reader, technology: Technology) -> None:
    name = technology.name
    for parameter in ("lifetime", "capacity_to_activity") if technology.capacity_unit else ():
        if parameter not in technology.parameters:
            reader.reject_table(tables.PARAMETERS, f'"{name}" has capacity but no {parameter}.')
    if technology.removals and not technology.emissions & {r.emission for r in technology.removals}:
        reader.reject_table(tables.REMOVALS, f'"{name}" emits nothing of what it captures.')
