"""Each response function against hand calculations, and against published burdens."""

import math
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from ddplink import health
from ddplink.data import SHIPPED, InputError

SOURCES = Path(__file__).resolve().parents[3] / "shared" / "sources" / "health"
GBD_CURVES = SOURCES / "gbd2019_mrbrt_relative_risk.csv"
needs_gbd = pytest.mark.skipif(not GBD_CURVES.is_file(), reason="needs the GBD curves in ../shared")


def risk(inputs, method, cause, age, concentration, deviate=0.0):
    (curve,) = (c for c in inputs.responses[method] if (c.cause, c.first_age) == (cause, age))
    return math.exp(curve.log_risk(np.array(concentration), deviate))


def only(inputs, response):
    """Without the other methods, which `solve` would work through too."""
    exposures = {"uniform": inputs.exposures["uniform"]}
    return replace(inputs, exposures=exposures, responses={response: inputs.responses[response]})


def in_2019(inputs, by_sector, concentration, response):
    """The GBD's 1,422 million people at one concentration."""
    scenario = by_sector().assign_coords(year=[2019, 2060])
    scenario["population"][0] = 1422.35
    inputs = replace(inputs, base_year=2019, observed_concentration=concentration)
    inputs = only(inputs, response)
    return health.solve(inputs, scenario, scenario, response=response, draws=100).sel(year=2019)


def test_log_linear_risk_matches_a_hand_calculation(inputs):
    # exp(0.00537 x 50), and with the coefficient 16.5% higher
    assert risk(inputs, "log_linear", "respiratory", 0, 52.4) == pytest.approx(1.3080, abs=1e-4)
    assert risk(inputs, "log_linear", "respiratory", 0, 52.4, 1) == pytest.approx(1.3673, abs=1e-4)
    assert risk(inputs, "log_linear", "respiratory", 0, 1.0) == 1


@pytest.mark.parametrize(
    ("age", "concentration", "deviate", "expected"),
    [
        # z = 49.6: ln(32) = 3.46574, over 1 + exp(-34.1 / 36.8) = 1.39589, is 2.48282.
        (25, 52.0, 0, math.exp(0.1585 * 2.48282)),
        (80, 52.0, 0, math.exp(0.1141 * 2.48282)),
        (80, 52.0, -2, math.exp((0.1141 - 0.02142) * 2.48282)),
        # z = mu, so the weight is a half: 10.6875 ** (0.1421 / 2)
        (60, 17.9, 0, 1.18332),
        (60, 2.0, 0, 1),
    ],
)
def test_gemm_risk_matches_a_hand_calculation(inputs, age, concentration, deviate, expected):
    found = risk(inputs, "gemm", "noncommunicable_and_LRI", age, concentration, deviate)
    assert found == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(("deviate", "expected"), [(0, 1.55), (-1.96, 1.3), (1.96, 2.0)])
def test_risk_curve_is_linear_between_rows_and_meets_its_bounds(inputs, deviate, expected):
    found = risk(inputs, "risk_curves", "ischaemic_heart_disease", 25, 30.0, deviate)
    assert found == pytest.approx(expected, rel=1e-4)


def test_gemm_gives_2_6_million_deaths_at_52_micrograms(inputs, by_sector):
    deaths = in_2019(inputs, by_sector, 52, "gemm").attributable_deaths.sum()
    assert deaths == pytest.approx(2.64e6, rel=0.005)


def test_curve_holds_from_its_age_to_the_next(inputs, by_sector):
    def solve(factor):
        arguments = (only(inputs, "risk_curves"), by_sector(factor), by_sector())
        return health.solve(*arguments, response="risk_curves", draws=100).sel(year=2060)

    # No emissions take 33.7 to 8.79, and half of them to 21.245.
    ratio = solve(0.5).avoided_deaths_by_age / solve(0).avoided_deaths_by_age
    young, old = (1.6055 - 1.418675) / (1.6055 - 1.1758), (1.1685 - 1.106225) / (1.1685 - 1.04395)
    heart = ratio.sel(cause="ischaemic_heart_disease", age=[0, 25, 55, 60, 95]).values
    np.testing.assert_allclose(heart, [np.nan, young, young, old, old], rtol=1e-6)
    assert ratio.sel(cause="COPD").notnull().all()


@needs_gbd
def test_gbd_curves_are_read_as_published():
    inputs = health.load(risk_curves=GBD_CURVES)
    assert len(inputs.responses["risk_curves"]) == 34
    assert risk(inputs, "risk_curves", "COPD", 0, 52.0) == pytest.approx(1.44678)
    assert risk(inputs, "risk_curves", "stroke", 25, 34.0) == pytest.approx(1.85465)


@needs_gbd
def test_gbd_curves_give_about_the_deaths_that_gbd_attributes(by_sector):
    """The GBD has 1.42 million. It uses a map of exposure, and shares the risk with indoor air."""
    deaths = in_2019(health.load(risk_curves=GBD_CURVES), by_sector, 37.2, "risk_curves")
    assert deaths.attributable_deaths.sum() == pytest.approx(1.42e6, rel=0.1)
    # 1,037,000 deaths from COPD, at a risk of 1.32
    assert deaths.attributable_deaths.sel(cause="COPD") == pytest.approx(251_000, rel=0.01)


def test_spreadsheet_form_gives_the_same_curves(inputs, curves_file, tmp_path):
    header, *rows = curves_file.read_text().lower().replace(",", "\t").splitlines()
    text = "\r\n".join(
        ["Risk curves", header.replace("ihd", "ischaemic_heart_disease"), *rows[::-1]]
    )
    (tmp_path / "saved.txt").write_text(text, encoding="utf-16")
    assert health.load(risk_curves=tmp_path / "saved.txt") == inputs


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("COPD_ALL", "CODP_ALL", 'unknown cause "CODP". Did you mean "COPD"'),
        ("COPD_ALL", "COPD", "is not a cause and an age"),
        ("COPD_ALL", "NCD+LRI_ALL", "would count twice"),
        ("COPD_ALL", "IHD_ALL", "also has curves by age"),
        ("IHD_60", "IHD_25", "Keep one"),
        ("IHD_60", "IHD_62", "no band of ages.csv starts at 62"),
        ("estimate,", "bound,", 'needs one column "estimate"'),
        ("MEAN,20,1.2,", "MEAN,20,,", 'row 6, column "COPD_ALL": is blank'),
        ("MEAN,20,1.2,", "MEAN,20,1,2,", "row 6: has a cell with no heading"),
        ("MEAN,20,1.2,", "MEAN,20,0.2,", "not the excess"),
        ("MEAN,20,1.2,", "MEAN,20,1.6,", "not between the bounds in rows 3 and 9"),
        ("UP,20", "HIGH,20", 'unknown estimate "HIGH"'),
        ("UP,20", "UP,25", "has no UP row at 20"),
        ("UP,20", "UP,0", "repeats the estimate and concentration of row 8"),
        (",60,", ",30,", "at least the observed concentration, 33.7"),
    ],
)
def test_faulty_curves_are_refused(curves_file, tmp_path, old, new, message):
    (tmp_path / "mine.csv").write_text(curves_file.read_text().replace(old, new))
    with pytest.raises(InputError, match=rf"mine\.csv.*{re.escape(message)}"):
        health.load(risk_curves=tmp_path / "mine.csv")


def test_missing_or_misplaced_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"none\.csv: No such file"):
        health.load(risk_curves=tmp_path / "none.csv")
    with pytest.raises(InputError, match="out of the folder of tables"):
        health.load([tmp_path, SHIPPED / "health"], risk_curves=tmp_path / "curves.csv")


def test_air_beyond_the_curves_is_refused(inputs, by_sector):
    with pytest.raises(InputError, match=r"end at 60 ug/m3.*uniform reaches 83\.5"):
        health.solve(inputs, by_sector(3), by_sector())
