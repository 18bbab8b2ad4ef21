"""What the stock-flow consistent models take from a pathway small enough to work by hand."""

from types import SimpleNamespace

import numpy as np
import pytest
import xarray as xr

from ddplink.data import InputError
from ddplink.linking.downstream import sfc as linked
from ddplink.top_down import sfc

YEARS, PERIODS = np.arange(2020, 2031), [2020, 2025, 2030]
LINK = SimpleNamespace(
    resource_shares=xr.DataArray([1.0, 0, 0], {"component": ["variable", "excise", "hurdle"]}),
    carrier_prices=xr.DataArray([[1.0]], {"carrier": ["fuel"], "good": ["FUEL"]}),
)


def pathway(price=0.0, wind=25e3, coal=100e3, people=1400.0, labour=760.0, **changes):
    """The arguments are those of 2030. Coal costs 30 yuan a GJ, wind 50, and delivery 20."""
    primary = np.array([[100e3, 100e3, coal], [25e3, 25e3, wind], [0, 0, 0], [0, 0, 0]])
    total, none = primary.sum(axis=0), np.zeros(3)
    by_commodity = ("commodity", "technology", "year")
    own_cost = np.array([30 * primary[0], 50 * primary[1], 20 * total, 999 * total])
    energy = xr.Dataset(
        {
            "primary_energy": (by_commodity[1:], primary),
            "output": (by_commodity, [primary, [none, none, total, none]]),
            "input": (by_commodity, [[none, none, total, none], [none, none, none, total]]),
            "cost": (("component", *by_commodity[1:]), [own_cost, 0 * own_cost, own_cost]),
            "emissions": (("emission", *by_commodity[1:]), [primary * [[0.09], [0], [0], [0]]]),
        },
        {
            "year": PERIODS,
            "technology": ["mine", "turbine", "grid", "boiler"],
            "commodity": ["raw", "fuel"],
            "component": LINK.resource_shares["component"],
            "emission": ["CO2"],
            "technology_label": ("technology", [changes.get("label", "Coal|Hard"), "Wind", "", ""]),
            "role": ("technology", ["domestic", "domestic", "network", "end_use"]),
            "main_output": ("technology", ["raw", "raw", "fuel", "heat"]),
            "kind": ("commodity", ["energy", "energy"]),
        },
    )
    economy = xr.Dataset(
        {
            "gdp": ("year", 1e5 * 1.05 ** (YEARS - 2020)),
            "labour": ("year", np.interp(YEARS, [2025, 2030], [760, labour])),
            "carbon_price": ("year", np.interp(YEARS, [2025, 2030], [0, price])),
            "co2": (("buyer", "year"), np.outer([3e3, 7e3], np.ones(len(YEARS)))),
        },
        {"year": YEARS, "buyer": ["POWER", "households"]},
    )
    exchange = xr.Dataset(
        {
            "population": ("year", [1411, 1406, people]),
            "is_covered": ("account", [True, changes.get("covers_all", True)]),
        },
        {"year": PERIODS, "account": ["POWER", "households"]},
    )
    return SimpleNamespace(energy=energy, economy=economy, exchange=exchange)


@pytest.fixture(scope="module")
def run():
    models, references = sfc.load(), {}

    def solve(model, carbon_revenue="government", **changes):
        """The reference, or with changes a scenario in 2028 beside the reference then."""
        if model not in references:
            references[model] = linked.solve(models, LINK, model, pathway())
        if not changes:
            return references[model]
        own = linked.solve(
            *(models, LINK, model, pathway(**changes), references[model]),
            carbon_revenue=carbon_revenue,
        )
        if "people" not in changes:
            xr.testing.assert_allclose(*(r["gdp"].loc[:2025] for r in (own, references[model])))
        return own.sel(year=2028), references[model].sel(year=2028)

    return solve


def test_the_reference_steers_growth_and_the_run_ends_with_the_pathway(run):
    reference = run("energy-recalibrated")
    assert reference["year"][-1] == reference.attrs["last_year"] == 2030
    assert reference["gdp_growth"].loc[2021:].values == pytest.approx(0.05)
    assert reference["unemployment"].values == pytest.approx(1 - 986515 / 133318 / 7.7532)
    assert reference["energy_use"].values == pytest.approx(reference["energy_use"][0].item())
    assert run("energy")["unemployment"].loc[2028] > 0.08


def test_recalibrated_prices_are_what_end_users_pay(run):
    base = run("energy-recalibrated").sel(year=2020)
    assert base["energy_price"] == pytest.approx(0.8 * (30 + 20) + 0.2 * (50 + 20))
    assert base["value"].loc["P_re"] / base["value"].loc["P_ce"] == pytest.approx(70 / 50)
    assert base["non_fossil_share"] == pytest.approx(0.2)
    assert base["energy_use"] == pytest.approx(125, rel=0.01)
    assert base["co2"] / base["energy_use"] == pytest.approx(9000 / 125)


@pytest.mark.parametrize("model", ["energy", "energy-recalibrated"])
def test_chapter_2_responds_to_price_intensity_and_labour(run, model):
    own, reference = run(model, price=100)
    assert own["carbon_price"] == pytest.approx(60)
    assert own["gdp"] < reference["gdp"] and own["cpi"] > reference["cpi"]
    own, reference = run(model, coal=75e3)
    intensity = [each["energy_use"] / each["gdp"] for each in (own, reference)]
    assert intensity[0] / intensity[1] == pytest.approx(0.8 ** (3 / 5))
    own, reference = run(model, labour=750)
    employed = [1 - each["unemployment"] for each in (own, reference)]
    assert employed[0] / employed[1] == pytest.approx(760 / 754)


def test_a_price_on_part_of_the_emissions_is_spread_over_all(run):
    own, _ = run("energy", price=100, covers_all=False)
    assert own["carbon_price"] == pytest.approx(0.3 * 60)


def test_revenue_goes_where_the_scenario_sends_it(run):
    kept, _ = run("energy-recalibrated", price=100)
    for use, flow, account, rate in (
        ("households", "Social benefits", "Households", 0.0712),
        ("production_taxes", "Production taxes", "Firms", -0.1446 * 0.6205),
    ):
        own, _ = run("energy-recalibrated", use, price=100)
        extra = own["transactions"].loc[flow, account] - rate * own["gdp_value"]
        assert extra == pytest.approx(own["carbon_revenue"].item())
        assert own["gdp"] > kept["gdp"]


@pytest.mark.parametrize("model", ["ecological", "new-keynesian"])
def test_chapters_3_and_4_respond_to_the_non_fossil_share_and_population(run, model):
    own, reference = run(model, coal=75e3, wind=50e3)
    assert own["non_fossil_share"] == pytest.approx(0.2 + 0.2 * 3 / 5)
    assert own["air_emissions"] < 0.9 * reference["air_emissions"]
    assert own["gdp"] == pytest.approx(reference["gdp"].item())
    own, reference = run(model, people=1390)
    assert 13.9 < own["value"].loc["POP"] < 14 < reference["value"].loc["POP"]
    assert own["value"].loc["k_h"] < reference["value"].loc["k_h"]


def test_unknown_labels_are_not_taken_for_non_fossil_energy(run):
    with pytest.raises(InputError, match="take the labels Coal, Oil, Gas as fossil"):
        run("ecological", label="Kohle")
