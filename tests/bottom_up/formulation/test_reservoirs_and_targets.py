"""Reservoirs, quotas, the timing of demand and conventions of discounting, by hand."""

import pytest
from pytest import approx

from ddplink.bottom_up import solve
from ddplink.bottom_up.model import tabulated_demands
from ddplink.data import InputError

PUMP = "pump,homes,end_use,warmth,year,PJ/yr,,,PJ"
# Heat by slice: free from the sun by day, up to 80 PJ, and else at 50 CNY/GJ.
SUNNY = {
    "commodities": ["warmth,demand,slice,,,PJ", "water,energy,slice,,,PJ"],
    "technologies": [
        "clean,homes,end_use,warmth,slice,,,,PJ",
        "sun,homes,end_use,warmth,slice,PJ/yr,,,PJ",
    ],
    "flows": [],
    "emission_factors": [],
    "parameters": [
        "clean,variable_cost,,50,CNY/GJ",
        "sun,lifetime,,9,yr",
        "sun,last_year,,2020,yr",
    ],
    "residual_capacity": ["sun,,160,PJ/yr"],
    "availability": ["sun,night,0,1"],
}
TANK = {
    "technologies": [
        "tank,homes,reservoir,water,slice,PJ,,,PJ",
        "fill,homes,storage,water,slice,,,,PJ",
        "draw,homes,storage,warmth,slice,,,,PJ",
    ],
    "flows": ["fill,,input,warmth,,1,PJ/PJ", "draw,,input,water,,1,PJ/PJ"],
    "parameters": ["tank,lifetime,,5,yr", "tank,investment_cost,,1,CNY/GJ"],
    "chronology": ["day,1,1,1,-", "night,1,1,2,-"],
    "durations": [f"{s},{row},1" for s in ("day", "night") for row in ("length,,0.005", "days,,7")],
}


def at(result, name, **labels):
    return result[name].sel(labels).values.tolist()


def test_reservoir_is_as_large_as_one_day_of_a_hundred_needs(system):
    result = solve(system(SUNNY, **TANK))
    assert at(result, "activity", technology="clean", year=2025) == approx(20)
    assert at(result, "capacity", technology="tank", year=2025) == approx(30 / 100)


def test_period_of_several_years_cannot_drain_a_reservoir_in_each_of_them(system):
    full = TANK | {"parameters": [*TANK["parameters"], "tank,initial_level,,15,PJ"]}
    result = solve(system(SUNNY, **full))
    assert at(result, "stored", technology="tank")[1:] == approx([15] * 4)
    result = solve(system(SUNNY | {"periods": ["2020,yr", "2021,yr"]}, **full))
    assert at(result, "activity", technology="clean", year=2021) == approx(20 - 15)


def test_price_of_a_demand_with_a_profile_is_the_cost_of_a_little_more_of_it(system):
    inputs = system(SUNNY, demand_profiles=["warmth,day,,0.7,1", "warmth,night,,0.3,1"])
    before, after = solve(inputs), solve(inputs, demands=tabulated_demands(inputs) + 1)
    assert at(before, "price", commodity="warmth") == approx([0.3 * 50] * 5)
    assert float(after["objective"] - before["objective"]) == approx(15 * sum(at(before, "weight")))


def test_flexible_demand_takes_the_cheap_slice_first(system):
    result = solve(system(SUNNY, flexible_demands=["warmth,,40,PJ"]))
    assert at(result, "activity", technology="sun") == approx([80] * 5)
    assert at(result, "final_demand", commodity="warmth") == approx([140] * 5)


def test_quota_raises_the_price_by_its_share_of_the_dearer_source(system):
    quota = ["green,earns,clean,warmth,,1,1/PJ", "green,owes,homes,warmth,,0.3,1/PJ"]
    result = solve(system(quotas=quota))
    assert at(result, "activity", technology="clean") == approx([0, 30, 30, 30, 30])
    assert at(result, "price", commodity="warmth", year=2030) == approx(0.7 * 20 + 0.3 * 50)


def test_straight_line_salvage_credits_the_unused_share_of_a_long_period(system):
    inputs = system(
        settings=["straight_line_salvage,1,1", "investment_lead,0,yr", "discount_year,2041,yr"],
        technologies=[PUMP],
        parameters=[
            "pump,investment_cost,,100,CNY/(GJ/yr)",
            "pump,lifetime,,40,yr",
            "pump,first_year,,2050,yr",
        ],
    )
    coal = sum(2000 * 1.05**years for years in range(1, 22))
    assert float(solve(inputs)["objective"]) == approx(coal + 10000 * (1 - 0.75 / 1.05**10))


@pytest.mark.parametrize(
    ("added", "message"),
    [
        (TANK | {"chronology": ["day,1,1,1,-"]}, 'chronology.csv: has no row for "night"'),
        (TANK | {"chronology": ["day,1,1,1,-", "night,1,1,1,-"]}, "same place in the year"),
        (TANK | {"durations": ["day,length,,0.005,1"]}, '"night" has no length'),
        (TANK | {"flows": ["tank,,input,warmth,,1,PJ/PJ"]}, '"tank" cannot have flows'),
        ({"parameters": ["sun,min_level,,0.1,1"]}, 'needs a technology with the role "reservoir"'),
        ({"stock": ["sun,,5,PJ/yr"]}, r"residual_capacity.csv, row 2.*is also in .*stock.csv"),
        ({"demand_profiles": ["warmth,day,,0.7,1"]}, 'shares of "warmth" sum to 0.7'),
        ({"settings": ["straight_line_salvage,0.5,1"]}, "must be 0 or 1"),
        ({"reserves": ["clean,warmth,,1.2,1"]}, '"clean" has no capacity'),
    ],
)
def test_fault_in_these_tables_is_named(system, added, message):
    with pytest.raises(InputError, match=message):
        system(SUNNY, **added)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("stove,variable_cost,slow,,1,CNY/GJ", 'unknown mode "slow"'),
        ("stove,max_activity,fast,,1,PJ", "only variable_cost can differ by mode"),
    ],
)
def test_figure_for_a_mode_that_could_not_apply_is_refused(system, row, message):
    with pytest.raises(InputError, match=message):
        system(
            {"parameters": [row], "flows": ["stove,fast,input,coal,,2,PJ/PJ"]},
            headers={"parameters": "technology,parameter,mode,year,value,unit"},
        )
