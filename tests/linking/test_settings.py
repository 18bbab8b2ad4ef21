"""The limits of the link's settings, and the test of convergence."""

import math
import subprocess
import sys

import pytest

from ddplink.data import InputError
from ddplink.linking import Scenario, link
from ddplink.linking.settings import effective_tolerance, has_converged


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (dict(tolerance=10), "tolerance should be less than 1, not 10. For 10%, write 0.1."),
        (dict(tolerance=1), "tolerance should be less than 1"),
        (dict(tolerance=0), "tolerance should be greater than 0"),
        (dict(tolerance=math.nan), "tolerance should be a finite number"),
        (dict(tolerance=None), "tolerance should be a valid number"),
        (dict(max_rounds=0), "max_rounds should be greater than or equal to 1"),
        (dict(max_rounds=1001), "max_rounds should be less than or equal to 1000"),
        (dict(max_rounds=2.5), "max_rounds should be a valid integer"),
        (dict(max_rounds=True), "max_rounds: true is not a number"),
        (dict(method="andersen"), 'Did you mean "anderson"'),
        (dict(start="warm"), "Choose from: cold, reference"),
        (dict(tolerance=-1, start=None), "(?s)tolerance.*unknown start"),
    ],
)
def test_link_refuses_what_the_configuration_refuses(inputs, settings, message):
    with pytest.raises(InputError, match=message):
        link(inputs, Scenario(name="REF"), **settings)


def test_reference_is_never_looser_than_one_percent():
    assert effective_tolerance(0.1, is_reference=True) == 0.01
    assert effective_tolerance(0.001, is_reference=True) == 0.001
    assert effective_tolerance(0.1, is_reference=False) == 0.1


def test_convergence_takes_two_rounds_and_every_gap_within_the_tolerance():
    assert has_converged(2, [0.0, 0.1], 0.1)
    assert not has_converged(1, [0.0], 0.1)
    assert not has_converged(2, [0.0, 0.11], 0.1)
    assert not has_converged(2, iter([0.0, math.nan]), 0.1)


def test_settings_are_imported_without_pandas():
    code = (
        "import sys, ddplink.linking.settings, ddplink.linking.own_models; "
        "sys.exit('pandas' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
