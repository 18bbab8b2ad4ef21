"""Every model looks the same from outside: `load(folders)`, then `solve(inputs, ...)`."""

import dataclasses
import math
from functools import cache
from inspect import Parameter, signature
from pathlib import Path

import pytest
import xarray as xr

from ddplink import bottom_up, health
from ddplink.data import SHIPPED, InputError
from ddplink.top_down import cge, dsge, sfc

MODELS = {"energy": bottom_up, "cge": cge, "health": health, "dsge": dsge, "sfc": sfc}
SMALL_ENERGY = Path(__file__).parent / "small" / "energy"
PATHWAY = xr.Dataset(
    {
        "emissions": (("pollutant", "year"), [[10.0], [20.0], [7.0]]),
        "population": ("year", [1400.0]),
        "income": ("year", [70_000.0]),
    },
    coords={"pollutant": ["SO2", "NOx", "PM2.5"], "year": [2020]},
)
QUICK = {
    "energy": {},
    "cge": {},
    "health": dict(pathway=PATHWAY, reference=PATHWAY, draws=100),
    "dsge": dict(model="growth"),
    "sfc": dict(model="ecological", horizon=2021),
}
each_model = pytest.mark.parametrize("name", MODELS)


def folder(name):
    return SMALL_ENERGY if name == "energy" else SHIPPED / name


@cache
def inputs(name):
    return MODELS[name].load(str(folder(name)))


def solve(name, **arguments):
    return MODELS[name].solve(**{"inputs": inputs(name)} | QUICK[name] | arguments)


@each_model
def test_load_takes_folders_then_only_keywords(name):
    folders, *options = signature(MODELS[name].load).parameters.values()
    assert (folders.name, folders.default) == ("folders", SHIPPED / name)
    assert all(option.kind == Parameter.KEYWORD_ONLY for option in options)
    assert {"Inputs", "load", "solve"} <= set(MODELS[name].__all__)


@each_model
def test_a_text_and_a_list_of_paths_give_the_same_frozen_inputs(name, tmp_path):
    listed = MODELS[name].load([tmp_path, folder(name)])
    assert isinstance(listed, MODELS[name].Inputs)
    xr.testing.assert_identical(solve(name, inputs=listed), solve(name))
    with pytest.raises(dataclasses.FrozenInstanceError):
        setattr(listed, dataclasses.fields(listed)[0].name, None)


@each_model
def test_every_variable_of_a_result_has_a_unit(name):
    result = solve(name)
    assert isinstance(result, xr.Dataset)
    assert [key for key, variable in result.items() if not variable.attrs.get("unit")] == []


@each_model
def test_a_folder_without_tables_is_refused(name, tmp_path):
    with pytest.raises(InputError, match="no such file"):
        MODELS[name].load(tmp_path)


@pytest.mark.parametrize("model", [bottom_up, cge])
def test_a_policy_is_optional_and_given_by_keywords(model):
    _, policy, *options = signature(model.solve).parameters.values()
    assert (policy.name, policy.default) == ("policy", None)
    options += signature(model.Policy).parameters.values()
    assert all(option.kind == Parameter.KEYWORD_ONLY for option in options)


@pytest.mark.parametrize("name", ["dsge", "sfc"])
def test_a_family_names_its_models_and_their_files(name):
    family = MODELS[name]
    for model in family.MODELS:
        assert (family.MODEL_FILES / f"{model.replace('-', '_')}.mod").is_file()


@each_model
def test_another_models_inputs_are_refused(name):
    with pytest.raises(InputError, match=r"inputs: must be what \w+\.load gives"):
        solve(name, inputs=inputs("cge" if name == "health" else "health"))


@pytest.mark.parametrize("name", ["energy", "cge", "health", "sfc"])
@pytest.mark.parametrize("reference", ["REF", xr.Dataset()], ids=["name", "dataset"])
def test_a_reference_that_is_no_result_is_refused(name, reference):
    with pytest.raises(InputError, match="reference: "):
        solve(name, reference=reference)


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("energy", dict(policy=cge.Policy()), "must be a bottom_up.Policy"),
        ("energy", dict(policy=bottom_up.Policy(taxes={"CO2": {2300: 1}})), "after the last"),
        ("energy", dict(demands={"steel": 1}), "must be an xarray.DataArray"),
        (
            "energy",
            dict(demands=xr.DataArray([[1.0]], {"demand": ["tea"], "year": [2020]})),
            'unknown demand "tea"',
        ),
        ("cge", dict(policy=bottom_up.Policy()), "must be a cge.Policy"),
        ("cge", dict(coupling={}), "must be an xarray.Dataset"),
        ("cge", dict(numeraire="wage"), "The closure says which price"),
        ("health", dict(exposures="uniform"), "health.exposures"),
        ("dsge", dict(model=None), "unknown model"),
        ("dsge", dict(save_in=__file__), "cannot write here"),
        ("sfc", dict(model=None), "unknown model"),
        ("sfc", dict(horizon="2030"), "must be a year"),
        ("sfc", dict(parameters=[1]), "must be a dict"),
        ("sfc", dict(save_as=f"{__file__}/run.mod"), "cannot write here"),
    ],
)
def test_a_mistaken_argument_is_refused(name, arguments, message):
    with pytest.raises(InputError, match=message):
        solve(name, **arguments)


FLOOR = dict(name="floor", quantity="activity", sense="at_least", path={2030: 1})


@pytest.mark.parametrize(
    ("model", "fields", "message"),
    [
        (bottom_up, dict(taxes={2030: 100}), "must be by emission"),
        (bottom_up, dict(taxes={"CO2": {2030: math.nan}}), "2030: nan is not a finite number"),
        (bottom_up, dict(caps={"CO2": {"2030": 1}}), "'2030' is not a year"),
        (bottom_up, dict(budgets={"CO2": 400}), "Budget"),
        (bottom_up, dict(coverage={"CO2": bottom_up.Coverage(sectors={"a": 50})}), "from 0 to 1"),
        (bottom_up, dict(constraints=[bottom_up.Constraint(of="wind", **FLOOR)]), "lists of names"),
        (cge, dict(carbon_tax=100), "must be numbers by year"),
        (cge, dict(carbon_tax={"CO2": {2030: 100}}), "must be numbers by year"),
        (cge, dict(carbon_tax={2030: math.nan}), "2030: nan is not a price"),
    ],
)
def test_a_mistaken_policy_is_refused_as_it_is_made(model, fields, message):
    with pytest.raises(InputError, match=message):
        model.Policy(**fields)
