"""China's energy tables against the statistics that they are calibrated to."""

from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

from ddplink import bottom_up
from ddplink.bottom_up.fleets import fleets
from ddplink.data import SHIPPED
from ddplink.data.derive import fleet, time_slices

PJ_PER_TWH = 3.6
TRANSPORT_AND_BUILDINGS = (
    "passenger_private passenger_public freight "
    "urban_buildings rural_buildings commercial_buildings"
)
CARRIERS = ("Solids|Coal", "Gases", "Heat", "Electricity")
# Final use in the NBS balance of 2020, in PJ. Coal includes coke and coke-oven gas.
FINAL_ENERGY = {
    "steel": (14654, 538, 187, 2444),
    "cement other_minerals": (5241, 847, 48, 1415),
    "chemicals": (4474, 1794, 1919, 2932),
    "nonferrous": (691, 195, 217, 2569),
    "light_industry": (551, 690, 801, 1739),
    "machinery": (565, 865, 79, 2790),
    "mining": (181, 15, 24, 419),
    "agriculture": (513, 5, 1, 512),
    "construction": (156, 10, 19, 364),
    # Less the gas that drives pipelines, which is the gas network's own use here.
    TRANSPORT_AND_BUILDINGS: (2545, 3835 - 121, 1768, 8224),
}


@pytest.fixture(scope="module")
def china():
    return bottom_up.load()


@pytest.fixture(scope="module")
def base_year(china):
    """Observed flows fix it, so it is solved without the later periods."""
    limits = tuple(
        replace(limit, values={2020: limit.values[2020]})
        for limit in china.limits
        if 2020 in limit.values
    )
    alone = replace(china, timeline=replace(china.timeline, periods=(2020,)), limits=limits)
    return bottom_up.solve(alone).sel(year=2020)


@pytest.fixture(scope="module")
def publishers():
    folder = Path(__file__).resolve().parents[3] / "shared" / "sources" / "energy"
    if not folder.is_dir():
        pytest.skip("the publishers' files are not beside this checkout")
    return folder


def final_energy(result, sectors, carrier):
    users = (result.role == "end_use") & result.sector.isin(sectors.split())
    return float(result.input.where(users & (result.commodity_label == carrier)).sum())


@pytest.mark.parametrize(("fuel", "exajoules"), [("Coal", 83.0), ("Oil", 28.3), ("Gas", 12.1)])
def test_primary_energy_is_that_of_2020(base_year, fuel, exajoules):
    supplies = base_year.role.isin(["domestic", "import"]) & (base_year.technology_label == fuel)
    supplied = float(base_year.activity.where(supplies).sum())
    assert supplied / 1000 == pytest.approx(exajoules, rel=0.01)


def test_generation_is_that_of_2020(base_year):
    generators = ~base_year.role.isin(["network", "storage"])
    electricity = base_year.output.where(generators & (base_year.commodity_label == "Electricity"))
    by_source = electricity.sum("commodity").groupby("technology_label").sum() / PJ_PER_TWH
    assert float(by_source.sum()) == pytest.approx(7779, rel=0.01)
    assert float(by_source.sel(technology_label="Coal")) == pytest.approx(4931, rel=0.01)


@pytest.mark.parametrize(
    ("emission", "megatonnes", "tolerance"),
    [("CO2", 9931, 0.01), ("CO2_process", 1012, 0.01), ("SO2", 10.4, 0.05), ("NOx", 21.5, 0.05)],
)
def test_emissions_are_those_of_2020(base_year, emission, megatonnes, tolerance):
    emitted = float(base_year.emissions.sel(emission=emission).sum())
    assert emitted == pytest.approx(megatonnes, rel=tolerance)


@pytest.mark.parametrize(
    ("labels", "meic_2017"),
    [
        (["Supply|Electricity", "Supply|Heat"], 0.563),
        (["Demand|Industry", "Supply|Liquids", "Supply|Gases"], 3.488),
        (["Demand|Residential", "Demand|Commercial", "Demand|AFOFI"], 3.025),
        (["Demand|Transportation"], 0.543),
    ],
)
def test_primary_particles_are_17_percent_below_2017(base_year, labels, meic_2017):
    particles = base_year.emissions.sel(emission="PM2.5")
    emitted = float(particles.where(base_year.sector_label.isin(labels)).sum())
    assert emitted == pytest.approx(0.83 * meic_2017, rel=0.03)


@pytest.mark.parametrize("sectors", FINAL_ENERGY)
def test_sectors_use_the_fuel_of_the_energy_balance(base_year, sectors):
    used = [final_energy(base_year, sectors, carrier) for carrier in CARRIERS]
    assert used == pytest.approx(FINAL_ENERGY[sectors], rel=0.02, abs=20)


def test_transport_and_buildings_use_the_oil_of_the_energy_balance(base_year):
    used = final_energy(base_year, TRANSPORT_AND_BUILDINGS, "Liquids")
    assert used == pytest.approx(13817, rel=0.01)


def test_every_demand_can_be_met_with_a_fifth_of_its_2020_co2(china, base_year):
    cleanest = dict.fromkeys(china.demands, float("inf"))
    for plant in fleets(china):
        demand = plant.technology.output
        if plant.period == 2050 and demand in cleanest:
            factors = [operation.emissions.get("CO2", 0.0) for operation in plant.operations]
            cleanest[demand] = min(cleanest[demand], *factors)
    emitted = base_year.emissions.sel(emission="CO2").groupby("main_output").sum()
    for demand, factor in cleanest.items():
        average = float(emitted.sel(main_output=demand)) / china.demands[demand](2020)
        assert factor <= average / 5, demand


def assert_is_shipped(derived, table):
    shipped = pd.read_csv(SHIPPED / "energy" / f"{table}.csv", dtype={"unit": str})
    keys = [column for column in derived if column != "value"]
    both = derived.merge(shipped, on=keys, how="left")
    assert list(both["value_y"]) == pytest.approx(list(both["value_x"]))


@pytest.mark.parametrize("table", time_slices.TABLES)
def test_shipped_slices_come_from_the_hourly_shapes(publishers, table):
    hours = time_slices.read_hours(
        publishers / "hourly_load_2018.csv",
        publishers / "hourly_wind_solar_2020.csv",
        publishers / "hydro_monthly_capacity_factor_by_province.csv",
    )
    assert_is_shipped(time_slices.TABLES[table](hours), table)


def test_shipped_power_fleet_comes_from_the_lists_of_plants(publishers):
    stock = fleet.stock(
        publishers / "gem_coal_units_china_2023.csv",
        publishers / "pypsa_china_fleet_by_vintage.csv",
        publishers / "nuclear_units.csv",
    )
    assert_is_shipped(stock.astype({"year": float}), "stock")
