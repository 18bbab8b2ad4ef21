"""The energy model's variables. Every name below a total comes from a label in its tables."""

from collections.abc import Iterator

import xarray as xr

from ...bottom_up.inputs import PJ_PER_GW_YEAR
from ...linking.scenario import AIR_CO2, BIOGENIC_CO2, CO2, PROCESS_CO2
from .rows import CARBON_PRICE, CO2_FLOW, MONEY, OTHER, Row, labelled, single, titled, tree

_ENERGY_FLOW = "EJ/yr"
_PJ_PER_EJ = _MILLION_PER_BILLION = 1e3
_NEGLIGIBLE = 1e-6

_CO2_ORIGINS = {
    CO2: "Fossil",
    PROCESS_CO2: "Industrial Processes",
    BIOGENIC_CO2: "Biomass",
    AIR_CO2: "Direct Air Capture",
}
_VARIABLE = ("Wind", "Solar", "Hydro")
_IAMC_SPECIES = {"SO2": "Sulfur"}
_WEIGHED_AS = {"NOx": "NO2"}


def energy_rows(energy: xr.Dataset) -> Iterator[Row]:
    carriers = energy.isel(commodity=energy["kind"].values == "energy")
    yield from _primary_energy(carriers)
    yield from _electricity(carriers)
    yield from _final_energy(carriers)
    yield from _co2(energy)
    yield from _capture(energy)
    yield from _other_emissions(energy)
    yield from _demands(energy["final_demand"].isel(commodity=energy["kind"].values == "demand"))
    yield from _investment(energy)
    yield single("Price|Carbon", CARBON_PRICE, energy["emission_price"].sel(emission=CO2))


def own_energy_rows(energy: xr.Dataset) -> Iterator[Row]:
    """Of a user's own energy model. Its fuel use, by buyer, is neither primary nor final energy."""
    yield from _co2(energy)
    yield from _other_emissions(energy)
    yield from _demands(energy["final_demand"])
    yield single("Price|Carbon", CARBON_PRICE, energy["carbon_price"])


def _investment(energy: xr.Dataset) -> Iterator[Row]:
    """By sector, and the power sector's by fuel."""
    invested = (energy["investment"] / _MILLION_PER_BILLION).where(_is_modelled(energy))
    fuels = energy["technology_label"].where(energy["role"] != "storage", "Storage").values
    parts = [
        (f"{sector}|{fuel}" if sector == "Supply|Electricity" else sector, values)
        for (sector, values), fuel in zip(labelled(invested, "sector_label"), fuels, strict=True)
    ]
    return tree("Investment|Energy System", MONEY, parts)


def _is_modelled(energy: xr.Dataset) -> xr.DataArray:
    """The base year is given, so what is built, left unused or paid at the margin means little."""
    return energy["year"] > energy["year"][0]


def _primary_energy(carriers: xr.Dataset) -> Iterator[Row]:
    is_main = carriers["commodity"] == carriers["main_output"]
    supplied = (carriers["output"] * is_main).sum("commodity") / _PJ_PER_EJ
    for root, roles in (
        ("Primary Energy", ["domestic", "import"]),
        ("Primary Energy Imports", ["import"]),
    ):
        is_source = carriers["role"].isin(roles) & is_main.any("commodity")
        sources = supplied.isel(technology=is_source.values)
        yield from tree(root, _ENERGY_FLOW, labelled(sources, "technology_label"))
    counted = carriers["primary_energy"].isel(technology=carriers["primary_energy"].any("year"))
    parts = labelled(counted / _PJ_PER_EJ, "technology_label")
    yield from tree("Primary Energy Equivalent", _ENERGY_FLOW, parts)


def _electricity(carriers: xr.Dataset) -> Iterator[Row]:
    """Gross generation. A cogeneration plant counts for its electricity alone."""
    power = carriers.isel(commodity=carriers["commodity_label"].values == "Electricity")
    generated = power["output"].sum("commodity") / _PJ_PER_EJ
    is_electric = power["main_output"].isin(power["commodity"]).values
    is_source = ~power["role"].isin(["network", "storage"]).values
    generated = generated.isel(technology=is_source & (is_electric | generated.any("year").values))
    by_fuel = labelled(generated, "technology_label")
    yield from tree("Secondary Energy|Electricity", _ENERGY_FLOW, by_fuel)

    capacity = power["capacity"] * power["capacity_to_activity"] / PJ_PER_GW_YEAR
    plants = capacity.isel(technology=is_electric & is_source)
    yield from tree("Capacity|Electricity", "GW", labelled(plants, "technology_label"))
    stores = capacity.isel(technology=is_electric & (power["role"].values == "storage"))
    yield single("Capacity|Electricity Storage", "GW", stores.sum("technology"))

    unused = (power["available"] - power["activity"]) / _PJ_PER_EJ
    is_variable = is_electric & is_source & power["technology_label"].isin(_VARIABLE).values
    curtailed = unused.isel(technology=is_variable).where(_is_modelled(power))
    yield from tree(
        "Curtailment|Electricity", _ENERGY_FLOW, labelled(curtailed, "technology_label")
    )


def _final_energy(carriers: xr.Dataset) -> Iterator[Row]:
    """All energy delivered to end uses, feedstock included. By-products are shown, not deducted."""
    users = carriers.isel(technology=carriers["role"].values == "end_use")
    used = users["input"] / _PJ_PER_EJ
    by_carrier = labelled(used.sum("technology"), "commodity_label")
    yield from tree("Final Energy", _ENERGY_FLOW, [(c, v) for c, v in by_carrier if c or v.any()])
    by_sector = [
        (f"{str(sector).removeprefix('Demand|')}|{carrier}", values)
        for sector, use in used.groupby("sector_label")
        for carrier, values in labelled(use.sum("technology"), "commodity_label")
        if values.any()
    ]
    yield from tree("Final Energy by Sector", _ENERGY_FLOW, by_sector)
    returned = users["output"].sum(["commodity", "technology"]) / _PJ_PER_EJ
    yield single("Final Energy Returned", _ENERGY_FLOW, returned)
    bought, price = used.sum("technology"), users["price"] + users["reserve_price"]
    paid, amount = (x.groupby("commodity_label").sum() for x in (bought * price, bought))
    prices = (paid / amount.where(amount > _NEGLIGIBLE)).where(_is_modelled(carriers))
    for carrier, values in labelled(prices, "commodity_label"):
        yield single(f"Price|Final Energy|{carrier or OTHER}", "CNY_2020/GJ", values)


def _co2(energy: xr.Dataset) -> Iterator[Row]:
    """Net of capture. Captured biogenic CO2 is already off the CO2 from energy."""
    emitted = energy["emissions"].reindex(emission=[CO2, PROCESS_CO2], fill_value=0.0)
    by_sector = labelled(emitted.sel(emission=CO2), "sector_label")
    parts = [(f"Energy|{sector}", values) for sector, values in by_sector]
    process = emitted.sel(emission=PROCESS_CO2).sum("technology").to_numpy()
    yield from tree("Emissions|CO2", CO2_FLOW, [*parts, ("Industrial Processes", process)])


def _capture(energy: xr.Dataset) -> Iterator[Row]:
    emitted, captured = (
        energy[name].reindex(emission=list(_CO2_ORIGINS), fill_value=0.0)
        for name in ("emissions", "captured")
    )
    biogenic = emitted.sel(emission=BIOGENIC_CO2).sum("technology")
    yield single("Emissions|Biogenic CO2", CO2_FLOW, biogenic)
    by_origin = labelled(captured.sum("technology"), "emission")
    yield from tree("Carbon Capture", CO2_FLOW, [(_CO2_ORIGINS[e], v) for e, v in by_origin])


def pollutant_names(emitted: xr.DataArray) -> dict[str, tuple[str, str]]:
    """The variable and unit of each emission other than CO2."""
    return {
        name: (f"Emissions|{_IAMC_SPECIES.get(name, name)}", f"Mt {_WEIGHED_AS.get(name, name)}/yr")
        for name in emitted["emission"].values.tolist()
        if name not in _CO2_ORIGINS
    }


def _other_emissions(energy: xr.Dataset) -> Iterator[Row]:
    for name, (variable, unit) in pollutant_names(energy["emissions"]).items():
        by_sector = labelled(energy["emissions"].sel(emission=name), "sector_label")
        yield from tree(variable, unit, by_sector)


def _demands(served: xr.DataArray) -> Iterator[Row]:
    units = served["commodity_unit"].values
    for (name, values), unit in zip(labelled(served, "commodity"), units, strict=True):
        yield single(f"Demand|{titled(name)}", f"{unit}/yr", values)
