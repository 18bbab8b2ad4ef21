import numpy as np
import pytest
from pytest import approx

from ddplink.top_down.cge.dynamics import investment_shares, next_stock


@pytest.mark.parametrize(
    ("mobility", "expected"),
    [(0, [0.25, 0.75]), (0.5, [0.375, 0.625]), (1, [0.5, 0.5]), (4, [1, 0])],
)
def test_thurlow_shares_by_hand(mobility, expected):
    """The average rental rate is 0.15, so the sectors earn 2 and 2/3 times the average."""
    shares = investment_shares(np.array([100, 300]), np.array([0.3, 0.1]), np.full(2, mobility))
    assert shares == approx(expected)


def test_capital_wears_out_and_is_added_to():
    stock = next_stock(np.array([100, 300]), np.array([0.1, 0.05]), np.array([0.5, 0.5]), 40)
    assert stock == approx([110, 305])
