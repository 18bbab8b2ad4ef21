"""Writes and reads a scenario's results."""

import logging
from collections.abc import Callable
from pathlib import Path

import xarray as xr

from ...data.errors import SolveError
from ...data.files import replacing
from ...linking.handoff import read_table, write_table
from ...linking.pathway import Pathway
from . import layout
from .layout import FORMAT_VERSION


def write_dataset(dataset: xr.Dataset, path: Path) -> None:
    """Write a dataset as netCDF, marked with the version of the stored format."""
    compressed = {
        name: {"zlib": True, "complevel": 1} for name in dataset if dataset[name].ndim > 1
    }
    marked = dataset.assign_attrs(format_version=FORMAT_VERSION)
    with replacing(path) as temporary:
        marked.to_netcdf(temporary, engine="netcdf4", encoding=compressed)


def write_attempt(
    what: str, solve: Callable[[], xr.Dataset], path: Path, *excused: type[Exception]
) -> None:
    """Solve and store a model whose failure does not stop the run.

    Without a solution, the stored result is empty but for the attribute `failure`.
    """
    failures: tuple[type[Exception], ...] = (SolveError, *excused)
    try:
        result = solve()
    except failures as error:
        logging.getLogger("ddplink").info("%s is left out. %s", what, error)
        result = xr.Dataset(attrs={"failure": str(error)})
    write_dataset(result, path)


def read_dataset(path: Path) -> xr.Dataset:
    """Read a netCDF file into memory. Its figures are no dates, whatever their units."""
    return xr.load_dataset(path, engine="netcdf4", decode_times=False, decode_timedelta=False)


def write_pathway(pathway: Pathway, folder: Path) -> None:
    """Write a linked scenario's results into its folder."""
    write_dataset(pathway.energy, folder / layout.ENERGY)
    write_dataset(pathway.economy, folder / layout.ECONOMY)
    write_dataset(pathway.exchange, folder / layout.EXCHANGE)
    write_table(pathway.convergence, folder / layout.CONVERGENCE)
    write_table(pathway.reconciliation, folder / layout.RECONCILIATION)
    cap = pathway.exchange["co2_cap"]
    table = cap.to_series().dropna().reset_index(name="value").assign(unit=cap.attrs["unit"])
    write_table(table, folder / layout.CO2_CAP)


def read_pathway(folder: Path) -> Pathway:
    """Read a linked scenario's results from its folder."""
    return Pathway(
        energy=read_dataset(folder / layout.ENERGY),
        economy=read_dataset(folder / layout.ECONOMY),
        exchange=read_dataset(folder / layout.EXCHANGE),
        convergence=read_table(folder / layout.CONVERGENCE),
        reconciliation=read_table(folder / layout.RECONCILIATION),
    )
