"""The files that carry the hand-offs."""

import numpy as np
import pandas as pd
import xarray as xr

from ddplink.linking.handoff import from_table, read_table, to_table, write_table


def test_handoff_file_keeps_every_digit_and_name(tmp_path):
    coords = {"account": ["NA", "007"], "carrier": ["NO"], "year": [2020, 2030]}
    use = xr.DataArray(np.reshape([1 / 3, 1e-300, 2e17, 0.1 + 0.2], (2, 1, 2)), coords)
    write_table(to_table(xr.Dataset({"energy_use": use})), tmp_path / "energy.csv")
    xr.testing.assert_equal(from_table(read_table(tmp_path / "energy.csv"))["energy_use"], use)


def test_every_float_comes_back_exactly_and_a_blank_as_nan(tmp_path):
    random = np.random.default_rng(0)
    gaps = [
        np.nan,
        np.inf,
        5e-324,
        *random.normal(size=500) * 10.0 ** random.integers(-30, 30, 500),
    ]
    table = pd.DataFrame({"scenario": "1.50", "round": 1, "gap": gaps})
    write_table(table, tmp_path / "convergence.csv")
    pd.testing.assert_frame_equal(read_table(tmp_path / "convergence.csv"), table, check_exact=True)
