"""Writes and reads a scenario's results."""

from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import xarray as xr

from ..data.files import replacing
from ..linking.handoff import read_table, write_table
from ..linking.pathway import Pathway
from . import layout
from .layout import FORMAT_VERSION


def write_dataset(dataset: xr.Dataset, path: Path) -> None:
    compressed = {
        name: {"zlib": True, "complevel": 1} for name in dataset if dataset[name].ndim > 1
    }
    with replacing(path) as temporary:
        dataset.assign_attrs(format_version=FORMAT_VERSION).to_netcdf(
            temporary, encoding=compressed
        )


def read_dataset(path: Path) -> xr.Dataset:
    """What `xarray.load_dataset` gives for a file of `write_dataset`, in half its time.

    Ours hold only numbers, truth values and names, so most of its decoding would find nothing.
    """
    with netCDF4.Dataset(path) as file:
        file.set_auto_maskandscale(False)
        attributes = dict(file.__dict__)
        labels = set(attributes.pop("coordinates", "").split())
        variables = {name: _variable(stored) for name, stored in file.variables.items()}
    for variable in variables.values():
        labels.update(variable.attrs.pop("coordinates", "").split())
    return xr.Dataset(variables, attrs=attributes).set_coords(labels)


def _variable(stored: "netCDF4.Variable[Any]") -> xr.Variable:
    attributes = dict(stored.__dict__)
    attributes.pop("_FillValue", None)  # it is NaN
    kind = attributes.pop("dtype", str if stored.dtype is str else None)
    values = np.asarray(stored[...], kind)
    return xr.Variable(stored.dimensions, values, attributes, fastpath=True)


def write_pathway(pathway: Pathway, folder: Path) -> None:
    write_dataset(pathway.energy, folder / layout.ENERGY)
    write_dataset(pathway.economy, folder / layout.ECONOMY)
    write_dataset(pathway.exchange, folder / layout.EXCHANGE)
    write_table(pathway.convergence, folder / layout.CONVERGENCE)
    write_table(pathway.reconciliation, folder / layout.RECONCILIATION)
    cap = pathway.exchange["co2_cap"]
    table = cap.to_series().dropna().reset_index(name="value").assign(unit=cap.attrs["unit"])
    write_table(table, folder / layout.CO2_CAP)


def read_pathway(folder: Path) -> Pathway:
    return Pathway(
        energy=read_dataset(folder / layout.ENERGY),
        economy=read_dataset(folder / layout.ECONOMY),
        exchange=read_dataset(folder / layout.EXCHANGE),
        convergence=read_table(folder / layout.CONVERGENCE),
        reconciliation=read_table(folder / layout.RECONCILIATION),
    )
