"""Early retirement, retrofits, the mid-year fleet, end-of-pipe devices and history, by hand."""

import pytest
from pytest import approx

from ddplink.bottom_up import Constraint, Policy, solve
from ddplink.data import InputError

BOILER = "boiler,homes,end_use,warmth,year,PJ/yr,,,PJ"
MINE = "mine,supply,domestic,coal,year,,,Coal,PJ"
CLEAN = "clean,homes,end_use,warmth,year,,,,PJ"


def at(result, name, **labels):
    return result[name].sel(labels).values.tolist()


def boilers(system, rate, **added):
    """100 PJ a year of coal boilers that last to 2044 and cost 5 CNY/GJ a year to keep."""
    tables = {
        "technologies": [MINE, BOILER, CLEAN],
        "flows": ["boiler,,input,coal,,2,PJ/PJ"],
        "stock": ["boiler,2020,100,PJ/yr"],
    }
    added["parameters"] = [
        "boiler,lifetime,,25,yr",
        "boiler,last_year,,2020,yr",
        "boiler,fixed_cost,,5,CNY/(GJ/yr)/yr",
        *([f"boiler,early_retirement,,{rate},1"] if rate else []),
        *added.get("parameters", []),
    ]
    return system(tables, **added)


@pytest.mark.parametrize(
    ("rate", "standing"),
    [
        (0, [100, 100, 100, 100, 0]),
        (1, [100, 100, 0, 0, 0]),
        (0.1, [100, 100, 59.049, 20.58911, 0]),
    ],
)
def test_idle_plant_closes_early_as_fast_as_it_may(system, rate, standing):
    result = solve(boilers(system, rate), Policy(taxes={"CO2": {2030: 1000}}))
    assert at(result, "capacity", technology="boiler") == approx(standing)
    assert at(result, "cost", component="fixed", technology="boiler") == approx(
        [5 * capacity for capacity in standing]
    )


def test_plant_closes_when_its_upkeep_is_no_longer_earned(system):
    # Coal heat costs 20 and its tax 28, against 50: it is worth running, but not worth keeping.
    taxed = Policy(taxes={"CO2": {2030: 140}})
    assert at(solve(boilers(system, 0), taxed), "activity", technology="boiler", year=2030) == 100
    assert at(solve(boilers(system, 1), taxed), "activity", technology="boiler", year=2030) == 0


def test_closed_plant_never_reopens(system):
    # Mothballing for 2030 would save its upkeep, but then it is gone for 2040.
    result = solve(boilers(system, 1), Policy(taxes={"CO2": {2025: 0, 2030: 1000, 2040: 0}}))
    assert at(result, "capacity", technology="boiler") == approx([100, 100, 100, 100, 0])


def test_new_plant_that_closes_early_still_pays_its_annuity(system):
    inputs = system(
        {"technologies": [MINE, BOILER, CLEAN], "flows": ["boiler,,input,coal,,2,PJ/PJ"]},
        parameters=[
            "boiler,lifetime,,30,yr",
            "boiler,investment_cost,,30,CNY/(GJ/yr)",
            "boiler,fixed_cost,,5,CNY/(GJ/yr)/yr",
            "boiler,early_retirement,,1,1",
        ],
    )
    result = solve(inputs, Policy(taxes={"CO2": {2040: 1000}}))
    annuity = 100 * 30 * 0.05 / (1 - 1.05**-30)
    assert at(result, "closed_capacity", technology="boiler") == approx([0, 0, 0, 100, 100])
    assert at(result, "cost", component="annuity", technology="boiler")[1:] == approx([annuity] * 4)


def retrofitted(system, rate=1, lifetime=5, **added):
    return boilers(
        system,
        rate,
        technologies=["refit,homes,end_use,warmth,year,PJ/yr,,,PJ"],
        flows=["refit,,input,coal,,2.5,PJ/PJ"],
        parameters=[f"refit,lifetime,,{lifetime},yr", "refit,investment_cost,,10,CNY/(GJ/yr)"],
        removals=["refit,CO2,,,1,1"],
        retrofits=["refit,boiler,1.25,1"],
        **added,
    )


@pytest.mark.parametrize("lifetime", [5, 30])
def test_retrofit_takes_its_hosts_capacity_and_ends_with_it(system, lifetime):
    result = solve(retrofitted(system, lifetime=lifetime), Policy(taxes={"CO2": {2030: 1000}}))
    assert at(result, "capacity", technology="boiler") == approx([100, 100, 0, 0, 0])
    assert at(result, "activity", technology="refit") == approx([0, 0, 80, 80, 0])


def test_retrofit_that_stands_in_the_base_year_closes_no_more_plant(system):
    result = solve(retrofitted(system, lifetime=15, stock=["refit,2020,8,PJ/yr"]))
    assert at(result, "capacity", technology="boiler", year=2025) == approx(100)


def test_retrofit_of_plant_that_cannot_close_is_refused(system):
    with pytest.raises(InputError, match=r'retrofits.csv, row 2.*"boiler" needs an early_retire'):
        retrofitted(system, rate=0)


def test_year_end_capacity_generates_as_the_mid_year_fleet(system):
    inputs = system(
        technologies=["sun,homes,end_use,warmth,year,PJ/yr,,,PJ"],
        parameters=["sun,lifetime,,30,yr", "sun,in_service,,0.8,1"],
        history=["built,capacity,sun,,equal,2025,,50,PJ/yr"],
    )
    result = solve(inputs)
    assert at(result, "capacity", technology="sun") == approx([0, 50, 50, 50, 50])
    assert at(result, "activity", technology="sun") == approx([0, 40, 50, 50, 50])
    assert at(result, "available", technology="sun") == approx([0, 40, 50, 50, 50])


def test_hindcast_imposes_nothing_that_was_observed_later(system):
    observed = {
        "history": ["seen,activity,clean,,equal,2025,2025,30,PJ"],
        "history_demands": ["warmth,2025,120,PJ"],
    }
    for history, heat in ((True, [90, 30]), (False, [100, 0])):
        result = solve(system(options={"history": history}, **observed))
        assert at(result, "activity", technology=["stove", "clean"], year=2025) == approx(heat)


def scrubbed(system, sector="homes"):
    """The stove's coal makes 0.1 Mt of SO2. Removing 90% costs 2,000 CNY a tonne taken in."""
    return system(
        commodities=["smoke,material,year,,,Mt"],
        technologies=[
            f"chimney,{sector},conversion,smoke,year,,,,Mt",
            f"scrubber,{sector},conversion,smoke,year,,,,Mt",
        ],
        emission_factors=["stove,SO2,coal,,500,g/GJ"],
        flue_gases=["homes,SO2,smoke,-"],
        parameters=["scrubber,variable_cost,,2000,CNY/t"],
        removals=["scrubber,SO2,,,0.9,1"],
    )


def test_devices_are_used_only_when_something_asks_for_them(system):
    result = solve(scrubbed(system), Policy(caps={"SO2": {2030: 0.055}}))
    emitted = result["emissions"].sel(emission="SO2")
    assert emitted.sum("technology").values == approx([0.1, 0.1, 0.055, 0.055, 0.055])
    assert at(result, "activity", technology="scrubber") == approx([0, 0, 0.05, 0.05, 0.05])
    assert at(result, "emission_price", emission="SO2", year=2030) == approx(2000 / 0.9)


def test_standard_for_devices_raises_the_price_of_what_the_plant_makes(system):
    standard = Constraint(
        name="standard",
        quantity="activity",
        of=["chimney"],
        sense="at_most",
        path={2030: 0},
        unit="Mt",
    )
    result = solve(scrubbed(system), Policy(constraints=[standard]))
    assert at(result, "price", commodity="warmth", year=2030) == approx(20 + 0.001 * 2000)


def test_device_in_another_sector_than_its_source_is_refused(system):
    with pytest.raises(InputError, match=r"flue_gases.csv, row 2.*not in homes and supply"):
        scrubbed(system, sector="supply")


def test_share_of_primary_energy_counts_each_source_at_its_equivalent(system):
    inputs = system(
        {"technologies": [MINE, "stove,homes,end_use,warmth,year,,,,PJ"]},
        technologies=["clean,homes,domestic,warmth,year,,,Solar,PJ"],
        parameters=["clean,primary_equivalent,,3,1"],
        constraints=["target,primary_energy,clean,clean mine,at_least,2030,,0.5,1"],
    )
    # 3 x = 2 (100 - x)
    assert at(solve(inputs), "primary_energy", technology="clean", year=2030) == approx(120)
