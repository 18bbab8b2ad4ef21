import pytest
from pytest import approx

from ddplink.top_down.cge.equations.ces import Input, Nest

PARTS = [Input("dear", 50, 4.0), Input("cheap", 50, 1.0)]


@pytest.mark.parametrize(
    ("elasticity", "price", "dear", "cheap"),
    [
        (0, 2.5, 50, 50),
        (0.5, 2.25, 37.5, 75),
        (1, 2, 25, 100),
        (2, 1.6, 8, 128),
    ],
)
def test_ces_price_and_demands_by_hand(elasticity, price, dear, cheap):
    nest = Nest(elasticity, PARTS)
    assert nest.price == approx(price)
    assert dict(nest.demands(1)) == approx({"dear": dear, "cheap": cheap})


@pytest.mark.parametrize("elasticity", [0.999, 1 - 1e-12, 1 + 1e-12, 1.001])
def test_ces_tends_to_cobb_douglas(elasticity):
    assert Nest(elasticity, PARTS).price == approx(2, rel=1e-3)


def test_transformation_sells_more_where_the_price_is_higher():
    supplies = dict(Nest(-2, PARTS).demands(1))
    assert supplies["dear"] / supplies["cheap"] == approx(4**2)


@pytest.mark.parametrize("elasticity", [0, 1, 2])
def test_an_input_with_no_share_does_not_matter(elasticity):
    nest = Nest(elasticity, [*PARTS, Nest(1, [Input("unused", 0, 0.0)])])
    assert nest.price == approx(Nest(elasticity, PARTS).price)
    assert "unused" not in dict(nest.demands(1))


def test_doubled_productivity_halves_price_and_inputs():
    nest = Nest(1, PARTS, productivity=2)
    assert nest.price == approx(1)
    assert dict(nest.demands(1)) == approx({"dear": 12.5, "cheap": 50})


@pytest.mark.parametrize("elasticity", [0, 1, 2])
def test_a_shift_in_shares_saves_nothing_at_base_prices(elasticity):
    nest = Nest(elasticity, [Input("fuel", 50, 1.0, shift=0.25), Input("capital", 50, 1.0)])
    assert nest.price == approx(1)
    assert dict(nest.demands(1)) == approx({"fuel": 20, "capital": 80})
