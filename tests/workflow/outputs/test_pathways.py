"""The default run's linked results against China's statistics and the scenarios' definitions."""

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from pytest import approx

from ddplink.workflow.outputs.store import read_dataset, read_pathway


@pytest.fixture(scope="module")
def pathways(finished_run):
    return {name: read_pathway(finished_run / name) for name in ("REF", "DDP")}


@pytest.fixture(params=["REF", "DDP"])
def pathway(request, pathways):
    return pathways[request.param]


def test_linked_2020_matches_the_statistics(pathway):
    energy = pathway.energy.sel(year=2020)
    primary = energy["activity"].where(energy["role"].isin(["domestic", "import"]))
    by_fuel = primary.groupby("technology_label").sum().sel(technology_label=["Coal", "Oil", "Gas"])
    assert_allclose(by_fuel / 1000, [83.0, 28, 12.1], rtol=0.03)
    made = energy["output"].where(energy["commodity_label"] == "Electricity")
    assert made.where(~energy["role"].isin(["network", "storage"])).sum() / 3.6 == approx(
        7779, 0.03
    )
    emitted = energy["emissions"].sum("technology")
    assert emitted.sel(emission="CO2") == approx(9931, rel=0.03)
    assert_allclose(emitted.sel(emission=["SO2", "NOx"]), [10.4, 21.5], rtol=0.2)
    assert pathway.economy["gdp"].sel(year=2020) == approx(101_642, rel=0.001)


def test_linked_2025_is_within_five_percent_of_the_statistics(pathways):
    """Those of the Energy Institute. Neither coal's generation nor CO2 is imposed."""
    energy = pathways["REF"].energy.sel(year=2025)
    plants = energy.isel(technology=~energy["role"].isin(["network", "storage"]).values)
    made = plants["output"].where(plants["commodity_label"] == "Electricity").sum("commodity")
    generated = made.groupby("technology_label").sum().to_series() / 3.6
    assert generated.sum() == approx(10_575, rel=0.05)
    assert_allclose(generated[["Coal", "Wind", "Solar"]], [5756, 1128, 1173], rtol=0.05)
    capacity = plants["capacity"].where(made > 0).groupby("technology_label").sum().to_series()
    assert_allclose(capacity[["Wind", "Solar"]], [641, 1202], rtol=0.05)
    assert energy["emissions"].sel(emission="CO2").sum() == approx(11_220, rel=0.05)


def test_ddp_is_ref_through_2025(pathways):
    for part, names in (
        ("energy", ["activity", "capacity", "emissions", "price"]),
        ("economy", ["gdp", "output", "price", "purchases"]),
    ):
        ref, ddp = (getattr(p, part)[names].sel(year=slice(2025)) for p in pathways.values())
        xr.testing.assert_allclose(ddp, ref, rtol=1e-9, atol=1e-7)


def test_ddp_keeps_its_cap_below_linked_ref(pathways):
    ref, ddp = (
        p.economy["co2"].sum("buyer").sel(year=range(2030, 2061, 5)) for p in pathways.values()
    )
    cap = ref * (1 - np.array([0.109, 0.187, 0.226, 0.358, 0.446, 0.55, 0.65]))
    assert_allclose(pathways["DDP"].exchange["co2_cap"].dropna("year"), cap)
    assert (ddp <= cap + 1e-4).all()


def test_every_balance_closes(pathway):
    energy = pathway.energy
    net = (energy["output"] - energy["input"]).sum("technology")
    assert_allclose(net, energy["final_demand"], rtol=1e-7, atol=1e-4)


def test_demand_served_is_what_the_economy_asked_and_the_elastic_cap_is_unused(pathway):
    asked = pathway.exchange["service_demand"]
    assert_allclose(pathway.energy["final_demand"].sel(commodity=asked["demand"]), asked)
    assert not pathway.energy["relief"].any()


def test_walras_law_holds_when_linked(pathway):
    assert abs(pathway.economy["walras"]).max() < 1e-8


def test_steel_cement_cars_and_floor_area_saturate(pathway):
    level = pathway.exchange["level"]
    assert 570 < level.sel(curve="steel", year=2050) < 750
    stocks = ["steel", "cement", "car_stock", "urban_floor_area", "commercial_floor_area"]
    last_decade = level.sel(curve=stocks, year=2060) / level.sel(curve=stocks, year=2050)
    assert (last_decade < 1.05).all()


def test_each_model_alone_makes_the_same_cut(finished_run):
    def emitted(name):
        top_down = read_dataset(finished_run / name / "alone/top_down.nc")["co2"]
        bottom_up = read_dataset(finished_run / name / "alone/bottom_up.nc")["emissions"]
        return [top_down.sel(year=2050).sum(), bottom_up.sel(year=2050, emission="CO2").sum()]

    assert_allclose(np.divide(emitted("DDP"), emitted("REF")), 1 - 0.446)
