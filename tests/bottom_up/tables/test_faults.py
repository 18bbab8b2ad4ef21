"""Faulty energy tables are refused by place and cause."""

import pytest
from pytest import approx

from ddplink.bottom_up import solve
from ddplink.data import InputError

MINE = "mine,supply,domestic,coal,year,,,Coal,PJ"
STOVE = "stove,homes,end_use,warmth,year,,,,PJ"
PLANT = {"technologies": ["plant,supply,domestic,coal,year,GW,fleet,Coal,PJ"]}
LIFE = "plant,lifetime,,40,yr"


def test_cost_per_kilowatt_and_per_megawatt_are_the_same(system):
    for row in ("4000,CNY/kW", "4000000,CNY/MW"):
        inputs = system(**PLANT, parameters=[LIFE, f"plant,investment_cost,,{row}"])
        assert inputs.technologies["plant"].parameter("investment_cost", 2030) == approx(4000)


def test_the_more_specific_row_wins(system):
    inputs = system(parameters=["all,variable_cost,,1,CNY/GJ", "homes,variable_cost,,2,CNY/GJ"])
    costs = {name: t.parameter("variable_cost", 2030) for name, t in inputs.technologies.items()}
    assert costs == approx({"mine": 10, "stove": 2, "clean": 50})


def test_faults_in_several_tables_come_together(system):
    with pytest.raises(InputError) as error:
        system(flows=["stove,,input,cole,,2,PJ/PJ"], parameters=["stove,variable_cost,,3,CNY/t"])
    first, second = error.value.problems
    assert 'flows.csv, row 3, column "commodity"' in first and 'Did you mean "coal"?' in first
    assert 'parameters.csv, row 4, column "unit"' in second


@pytest.mark.parametrize(
    ("added", "message"),
    [
        (
            dict(
                **PLANT,
                parameters=[LIFE],
                stock=["plant,2015,100,GW"],
                retirements=["plant,2030,120,GW"],
            ),
            r"retirements.csv, row 2.*closes 120 GW, but only 100",
        ),
        (PLANT, '"plant" has capacity but no lifetime'),
        (dict(**PLANT, parameters=[LIFE], stock=["plant,2024,1,GW"]), "after the base year"),
        (
            dict(
                **PLANT, parameters=[LIFE], stock=["plant,,1,GW"], base_year=["plant,,coal,63,PJ"]
            ),
            r"base_year.csv, row 2.*needs 1.99",
        ),
        (dict(parameters=["stove,investment_cost,,5,CNY/kW"]), '"stove" has no capacity'),
        (dict(parameters=["mine,variable_cost,2030,5,CNY/GJ"]), "is blank, but row 4 dates"),
        (dict(commodities=["light,demand,year,,,PJ"]), 'nothing makes the demand "light"'),
        (dict(profiles=["stove,day,0.6,1", "stove,night,0.6,1"]), "sum to 1.2"),
        (dict(emission_factors=["clean,SO2,coal,,1,g/GJ"]), '"clean" has no input "coal"'),
        (dict(emission_factors=["stove,C02,coal,,1,g/GJ"]), 'unknown emission "C02"'),
        (dict(base_year=["clean,,coal,5,PJ"]), "neither uses nor makes"),
        (
            dict(base_year=["clean,,warmth,5,PJ", "stove,,warmth,5,PJ"]),
            "differs from the 10 that base_year.csv makes",
        ),
        (dict(technologies=["homes,homes,end_use,warmth,year,,,,PJ"]), "names more than one"),
        (
            dict(
                technologies=["twin,homes,end_use,warmth,year,,a b,,PJ"],
                parameters=["a,variable_cost,,1,CNY/GJ", "b,variable_cost,,2,CNY/GJ"],
            ),
            'also sets this for "twin"',
        ),
        (dict(constraints=["x,activity,clean,homes,at_most,2030,,30,1"]), 'write 0.3 or "30%"'),
        (dict(constraints=["x,activity,clean,,at_most,2070,,30,PJ"]), "none of the periods"),
    ],
)
def test_fault_is_named(system, added, message):
    with pytest.raises(InputError, match=message):
        system(**added)


def test_demand_whose_fuel_nothing_makes_is_caught_before_solving(system):
    with pytest.raises(InputError) as error:
        system({"technologies": [STOVE], "parameters": ["stove,variable_cost,,1,CNY/GJ"]})
    assert str(error.value).endswith(
        'commodities.csv, row 3: no chain of technologies supplies "warmth" in 2020, 2025, 2030, '
        '2040, 2050: "stove" needs "coal", and nothing that makes "coal" stands or can be built '
        "then."
    )


def test_demand_whose_only_plant_wears_out_is_caught_for_those_years(system):
    tables = {
        "technologies": [MINE, "stove,homes,end_use,warmth,year,PJ/yr,,,PJ"],
        "parameters": ["stove,lifetime,,15,yr", "stove,last_year,,2020,yr"],
    }
    with pytest.raises(InputError, match='supplies "warmth" in 2040, 2050: nothing that makes'):
        system(tables, stock=["stove,2020,100,PJ/yr"])


def test_loop_is_a_supply_only_if_it_has_a_source(system):
    def loop(role):
        tables = {
            "technologies": [f"mine,supply,{role},coal,year,,,Coal,PJ", STOVE],
            "parameters": ["mine,variable_cost,,10,CNY/GJ"],
        }
        return system(tables, flows=["mine,,input,warmth,,0.1,PJ/PJ"])

    assert float(solve(loop("domestic"))["activity"].sel(technology="mine", year=2030)) == (
        approx(250)
    )
    with pytest.raises(InputError, match="a loop with no source"):
        loop("conversion")
