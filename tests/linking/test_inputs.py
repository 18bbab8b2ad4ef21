"""The link's tables, checked against the two models."""

import pytest

from ddplink.data import InputError


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (dict(accounts=["mines,COAL,1,1"]), 'the shares of "plants" sum to 0'),
        (dict(carriers=["coal,COAL,20,CNY/GJ"]), '"power" maps to no good'),
        (dict(carriers=["coal,CAOL,20,CNY/GJ"]), 'Did you mean "COAL"'),
        (dict(demand_curves=["metal,gdp,total,elasticity,1,1"]), '"warmth" has no curve'),
        (dict(demand_curves=["metal,gdp,total,speed,1,1"]), "a saturation and a speed"),
        (dict(demand_curves=["metal,gdp,total,saturation,1,GJ/person"]), "cannot convert"),
        (
            dict(
                demand_curves=[
                    "metal,warmth,total,elasticity,1,1",
                    "warmth,metal,total,elasticity,1,1",
                ]
            ),
            "drives",
        ),
        (dict(periods=["2020,yr", "2070,yr"]), "must last as long"),
    ],
)
def test_concordance_that_misses_something_is_refused(small, tables, message):
    with pytest.raises(InputError, match=message):
        small(**tables)
