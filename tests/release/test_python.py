"""Every module, name, argument, attribute and variable that the docs of 0.1.0 teach for Python."""

import dataclasses
import logging

import numpy as np
import pytest
import xarray as xr
from pytest import approx

from ddplink import bottom_up, health, linking
from ddplink.data import SHIPPED, InputError, SolveError
from ddplink.linking import Scenario, health_path, link, own_models
from ddplink.top_down import cge, dsge, dynare, sfc
from ddplink.workflow import SNAKEFILE, load_inputs, load_scenario

PUBLIC_NAMES = {
    "workflow": "SNAKEFILE load_inputs load_scenario",
    "linking": "Inputs Pathway Scenario health_path link load",
    "data": "SHIPPED InputError SolveError",
    "bottom_up": "Inputs load solve Policy Budget Constraint Coverage",
    "top_down.cge": "Inputs load solve Policy Closure HOUSEHOLDS",
    "health": "Inputs load solve",
    "top_down.dsge": "Inputs load solve MODELS MODEL_FILES",
    "top_down.sfc": "Inputs load solve MODELS MODEL_FILES",
    "top_down.dynare": "load Model Results Simulation FirstOrder Moments ConstantPolicy "
    "best_constant_policy ramsey_steady_state",
}


def missing(names, among):
    """Return those of the names, parted by spaces, that are not among the others."""
    return [name for name in names.split() if name not in among]


@pytest.mark.parametrize("module", PUBLIC_NAMES)
def test_a_star_import_gives_the_public_names(module):
    imported = {}
    exec(f"from ddplink.{module} import *", imported)
    assert not missing(PUBLIC_NAMES[module], imported)


def test_constants_name_the_same_things():
    assert SNAKEFILE.is_file()
    assert not missing(
        "energy cge link health dsge sfc report sam", [path.name for path in SHIPPED.iterdir()]
    )
    assert cge.HOUSEHOLDS == "households"
    assert not missing("dual bank growth heutel dice", dsge.MODELS)
    assert not missing("energy ecological new-keynesian", sfc.MODELS)
    assert (dsge.MODEL_FILES / "bank.mod").is_file()
    assert (sfc.MODEL_FILES / "energy/firms.mod").is_file()


@pytest.mark.parametrize(
    ("model", "folder"), [(cge, "cge"), (health, "health"), (dsge, "dsge"), (sfc, "sfc")]
)
def test_load_takes_folders_and_gives_frozen_inputs(model, folder, tmp_path):
    inputs = model.load(folders=[tmp_path, SHIPPED / folder])
    assert isinstance(inputs, model.Inputs)
    with pytest.raises(dataclasses.FrozenInstanceError):
        setattr(inputs, dataclasses.fields(inputs)[0].name, None)
    with pytest.raises(InputError):
        model.load(str(tmp_path))


# The link


@pytest.fixture(scope="module")
def inputs(small):
    """The small system with wind at 110 yuan a GJ, so CO2 is abated at (110 - 50) / 0.25."""
    dearer = {"table": "energy/parameters", "where": {"technology": ["wind"]}, "times": 1.1}
    return load_inputs(data=small, overrides={"dearer wind": dearer})


@pytest.fixture(scope="module")
def reference(inputs, small):
    return link(inputs, load_scenario("REF", small))


@pytest.fixture(scope="module")
def deep(inputs, small, reference):
    return link(inputs, load_scenario(name="DDP", data=small), reference)


def test_the_tutorial_links_a_cap_at_the_cost_of_abatement(deep, reference):
    assert isinstance(deep, linking.Pathway)
    assert deep.exchange["carbon_price"].to_series()[2040] == approx(240)
    cut = (
        1
        - deep.exchange["co2"].sel(year=2040).sum() / reference.exchange["co2"].sel(year=2040).sum()
    )
    assert cut == approx(0.4)
    gdp_change = 100 * (deep.economy["gdp"] / reference.economy["gdp"] - 1)
    assert -10 < gdp_change.sel(year=2040) < 0
    for dataset in (deep.energy, deep.economy, deep.exchange):
        assert isinstance(dataset, xr.Dataset)
        assert all(variable.attrs["unit"] for variable in dataset.values())
    assert not missing("population level emissions gdp_bridge", deep.exchange)


def test_link_takes_its_settings_logs_its_rounds_and_fails_if_they_run_out(
    inputs, reference, caplog
):
    scenario = Scenario(name="TAX", carbon_tax={2030: 300})
    settings = dict(tolerance=1e-9, max_rounds=2, method="plain", start="cold")
    with caplog.at_level(logging.INFO, "ddplink"), pytest.raises(SolveError):
        link(inputs=inputs, scenario=scenario, reference=reference, **settings)
    assert [record for record in caplog.records if record.name.startswith("ddplink")]


def test_the_link_loads_with_models_of_the_users(small, energy, economy):
    mobile = dataclasses.replace(economy, closure=cge.Closure(capital="mobile"))
    loaded = linking.load(folders=[small / "link", SHIPPED / "link"], energy=energy, economy=mobile)
    assert isinstance(loaded, linking.Inputs)


def test_a_scenario_takes_the_keys_of_its_file_and_hands_on_its_overrides(small):
    wind = {"table": "energy/parameters", "where": {"technology": "wind"}}
    scenario = Scenario(
        name="MINE",
        description="Every key",
        same_as_reference_until=2025,
        co2_cap={
            "tonnes": {2030: 3000},
            "cumulative": {"first_year": 2021, "last_year": 2040, "tonnes": 70_000},
        },
        covers_process_co2=True,
        covered_sectors=["plants"],
        pollutant_caps={"SO2": {2030: 6}},
        carbon_tax={2030: 50},
        carbon_revenue="households",
        constraints={
            "wind": {"quantity": "activity", "of": ["wind"], "unit": "PJ", "equal": {2030: 1}}
        },
        overrides={"wind": wind | {"value": 90, "unit": "CNY/GJ", "source": "our own"}},
    )
    assert isinstance(load_inputs(small, overrides=scenario.overrides), linking.Inputs)
    with pytest.raises(InputError):
        load_scenario("NO_SUCH_SCENARIO")


# The energy model


@pytest.fixture(scope="module")
def energy(small):
    return bottom_up.load([small / "energy", SHIPPED / "energy"])


def co2(result):
    return result["emissions"].sel(emission="CO2").sum("technology").to_series()


def test_the_energy_model_takes_a_tax_and_gives_its_variables(energy):
    """14,000 PJ of coal power emit 3,500 Mt, and stoves 60 Mt."""
    result = bottom_up.solve(energy, bottom_up.Policy(taxes={"CO2": {2030: 100, 2040: 600}}))
    assert list(co2(result)[[2030, 2040]]) == approx([3560, 60])
    assert not missing(
        "activity available capacity new_capacity closed_capacity primary_energy input output "
        "final_demand emissions captured investment cost price slice_price reserve_price "
        "slice_reserve_price emission_price relief objective "
        "activity_unit capacity_unit commodity_unit",
        result.variables,
    )
    components = "annuity hurdle_premium fixed variable excise existing_annuity"
    assert not missing(components, result["component"].values)


def test_the_energy_model_takes_every_field_of_a_policy(energy):
    usual = bottom_up.solve(energy)
    floor = bottom_up.Constraint(
        name="wind",
        quantity="activity",
        of=("wind",),
        share_of=("wind", "steam"),
        sense="at_least",
        path={2030: 0.5},
        unit="1",
        until=2030,
    )
    policy = bottom_up.Policy(
        caps={"CO2": {2040: 1000}},
        taxes={"SO2": {2030: 1}},
        budgets={"CO2": bottom_up.Budget(first_year=2021, last_year=2040, tonnes=1e6)},
        coverage={"CO2": bottom_up.Coverage(also=(), sectors={"plants": 1.0})},
        constraints=(floor,),
        same_as_reference_until=2025,
    )
    result = bottom_up.solve(inputs=energy, policy=policy, reference=usual)
    assert list(co2(result)) == approx([3560, 3560, 8000 * 0.25 + 60, 1000 + 60])
    with pytest.raises(SolveError):
        bottom_up.solve(energy, bottom_up.Policy(caps={"CO2": {2040: 1}}))


def test_the_energy_model_takes_demands_a_hindcast_and_short_sight(small):
    folders = [str(small / "energy"), SHIPPED / "energy"]
    myopic = bottom_up.load(folders=folders, history=False, foresight=10)
    assert isinstance(myopic, bottom_up.Inputs)
    demands = xr.DataArray(
        [[1600.0, 1600, 1600, 800], [300, 300, 300, 300]],
        {"demand": ["metal", "warmth"], "year": [2020, 2025, 2030, 2040]},
    )
    assert co2(bottom_up.solve(myopic, demands=demands))[2040] == approx(6000 * 0.25 + 60)


# The economy


@pytest.fixture(scope="module")
def economy():
    return cge.load()


@pytest.fixture(scope="module")
def baseline(economy):
    return cge.solve(economy)


def test_the_economy_takes_every_field_of_a_policy_and_gives_its_variables(economy, baseline):
    cap = 0.9 * baseline["co2"].sel(year=2031).sum().item()
    policy = cge.Policy(
        carbon_tax={2030: 200},
        co2_cap={2031: cap},
        coverage=None,
        carbon_revenue="production_taxes",
        tariff_scale={2032: 0.0},
    )
    run = cge.solve(economy, policy, reference=baseline, hold_capital=True, numeraire=2.0)
    assert run["carbon_price"].sel(year=[2029, 2030]).values == approx([0, 200])
    assert run["co2"].sel(year=2031).sum() == approx(cap)
    assert run["tariff_revenue"].sel(year=2032).sum() == approx(0)
    assert not missing(
        "output producer_price purchases price consumption wage government_consumption "
        "rental_rate investment exchange_rate inventory_change cpi exports imports carbon_price "
        "capital_stock carbon_revenue labour household_income productivity government_income co2 "
        "saving gdp gdp_value output_value equivalent_variation import_value activity utility "
        "utility_price consumption_by_good government_consumption_by_good investment_by_good "
        "inventory_change_by_good exports_by_good imports_by_good world_price value_added "
        "value_added_value employment production_tax production_tax_rate production_tax_cut "
        "tariff_revenue tariff_rate household_tax household_tax_base enterprise_tax "
        "enterprise_tax_base government_saving foreign_saving lump_sum walras",
        run,
    )


def test_the_economy_takes_every_closure_and_use_of_revenue():
    choices = {
        "capital": "fixed mobile",
        "numeraire": "cpi wage exchange_rate",
        "foreign": "fixed_saving fixed_exchange_rate",
        "government": "fixed_deficit fixed_consumption equal_yield propensity",
    }
    for setting, names in choices.items():
        for name in names.split():
            cge.Closure(**{setting: name})
    for use in ("government", "households", "production_taxes"):
        cge.Policy(carbon_revenue=use, coverage=["ELECT", cge.HOUSEHOLDS])


def test_the_economy_takes_a_coupling(economy, baseline):
    bought = baseline["purchases"].sel(good=["COAL", "OILNG", "PETRO", "ELECT", "GAS"])
    emitted = baseline["co2"].sum([d for d in baseline["co2"].dims if d not in ("year", "buyer")])
    nothing = xr.zeros_like(emitted)
    coupling = xr.Dataset(
        {
            "purchase_amount": 0 * bought,
            "purchase_rate": bought / baseline["activity"],
            "equipment_amount": nothing,
            "equipment_rate": nothing,
            "co2": emitted,
            "co2_rate": nothing,
            "target_price": np.nan * baseline["producer_price"],
            "world_price": xr.ones_like(bought.sum("buyer")),
        }
    )
    run = cge.solve(inputs=economy, policy=None, reference=baseline, coupling=coupling)
    assert run["co2"].sum() == approx(emitted.sum().item())
    assert not missing("equipment unrecovered_cost", run)


# Health


def test_health_values_linked_pathways(small, deep, reference):
    people = health.load([small / "health", SHIPPED / "health"])
    paths = [
        health_path(deep, people.pollutants),
        health_path(pathway=reference, pollutants=people.pollutants),
    ]
    gained = health.solve(people, *paths, exposure="tm5_fasst", response="gemm", draws=100)
    assert gained["benefit"].sel(year=2040).item() > 0
    assert gained["benefit"].attrs["unit"]
    assert not missing(
        "concentration attributable_deaths years_of_life_lost avoided_deaths avoided_deaths_by_age "
        "avoided_deaths_by_source life_years_gained vsl vsl_by_province benefit benefit_by_source "
        "benefit_by_province benefit_per_head benefit_per_tonne_co2 concentration_unscaled "
        "avoided_deaths_unscaled benefit_unscaled exposure_scale concentration_by_method "
        "concentration_unscaled_by_method exposure_scale_by_method attributable_deaths_by_method "
        "avoided_deaths_by_method life_years_gained_by_method benefit_by_method "
        "benefit_by_source_by_method",
        gained,
    )


def test_health_takes_paths_and_risk_curves_of_the_users(risk_curves):
    def path(share):
        return xr.Dataset(
            {
                "emissions": (("sector", "pollutant", "year"), share * np.full((1, 3, 1), 10.0)),
                "population": ("year", [1400.0]),
                "income": ("year", [70_000.0]),
                "co2": ("year", [share * 10_000]),
            },
            {"sector": ["power"], "pollutant": ["SO2", "NOx", "PM2.5"], "year": [2020]},
        )

    gained = health.solve(
        inputs=health.load(risk_curves=str(risk_curves)),
        pathway=path(0.5),
        reference=path(1.0),
        exposure="by_source",
        response="risk_curves",
        vsl=5e6,
        draws=100,
        seed=1,
    )
    deaths = gained["avoided_deaths"].sum().item()
    assert deaths > 0
    assert gained["benefit"].item() == approx(deaths * 5e6 / 1e9)


# DSGE and stock-flow consistent models


@pytest.fixture(scope="module")
def dsge_inputs():
    return dsge.load()


def test_dsge_models_run_as_published(dsge_inputs, tmp_path):
    result = dsge.solve(inputs=dsge_inputs, model="growth", save_in=tmp_path)
    assert not missing("steady irf path", result)
    assert (tmp_path / "growth.mod").is_file()
    variants = "bank_without_banks bank_capped heutel_policy_off dice_policy_off"
    assert not missing(f"dual bank growth heutel dice {variants}", dsge_inputs.models)
    dsge_inputs.models["bank"].write(str(tmp_path / "bank.mod"))
    assert len(dsge_inputs.models["bank"].perfect_foresight(400, {"taue": 0.02})) > 400


def test_a_dsge_model_runs_on_linked_pathways(dsge_inputs, deep, reference):
    import ddplink.linking.dsge

    assert ddplink.linking.dsge.solve(dsge_inputs, "dual", deep, reference).data_vars


def test_stock_flow_models_take_every_argument_and_give_their_variables(tmp_path):
    models = sfc.load()
    baseline = sfc.solve(models, "ecological", horizon=2021)
    shorter = sfc.solve(models, "ecological", "working_hours", horizon=2021)
    steered = sfc.solve(inputs=models, model="energy", experiment="balanced", horizon=2022)
    taxed = sfc.solve(
        models,
        "energy",
        "balanced",
        paths={"tau_ct": {2021: 30, 2022: 30}},
        parameters={"p_c4": 0.1},
        reference=steered,
        horizon=2022,
        withhold=False,
        save_as=tmp_path / "taxed.mod",
    )
    common = (
        "gdp consumption gdp_value gdp_deflator cpi gdp_growth inflation unemployment public_debt "
        "current_account firm_leverage energy_use non_fossil_share utilisation value calibration "
        "balance_sheet transactions leak symbol parameter"
    )
    assert not missing(f"{common} gini air_emissions material_use", baseline.variables)
    assert not missing(f"{common} co2 energy_price carbon_price carbon_revenue", taxed.variables)
    assert not missing("last_year withheld warnings", shorter.attrs)
    assert taxed.attrs["last_year"] == 2022
    assert taxed["carbon_revenue"].sel(year=2022) > 0
    assert (tmp_path / "taxed.mod").is_file()


# Model files

DECAY = """
@#ifndef RHO
@#define RHO = 0.9
@#endif
var x (long_name='Stock');
varexo e;
parameters rho;
rho = @{RHO};
model; x = rho*x(-1) + e; end;
initval; e = 1; x = 2; end;
shocks; var e; stderr 1; end;
steady;
stoch_simul(order=1, irf=3);
"""


@pytest.fixture
def decay(tmp_path):
    """x = x(-1) / 2 + e, which rests at 2 e."""
    (tmp_path / "decay.mod").write_text(DECAY)
    return dynare.load(path=tmp_path / "decay.mod", defines={"RHO": 0.5})


def test_the_example_model_file_solves(released, monkeypatch):
    """Capacity is worth q = beta (tax + 0.95 q), and phi i = q is built, of which 5% wears out."""
    monkeypatch.chdir(released / "workflow/examples/own_mod")
    model = dynare.load("abatement.mod", parameters={"beta": 0.96})
    assert isinstance(model, dynare.Model)
    worth = 0.96 * 100 / (1 - 0.96 * 0.95)
    assert model.steady_state({"tax": 100})["q"] == approx(worth)
    paths = model.with_parameters({"phi": 40}).perfect_foresight(200, {"tax": 100})
    assert paths["k"].iloc[-1] == approx(worth / 40 / 0.05)


def test_a_model_file_of_the_users_runs_on_linked_pathways(released, deep, reference, monkeypatch):
    monkeypatch.chdir(released / "workflow/examples/own_mod")
    model = own_models.OwnModel(file="abatement.mod", paths={"tax": "carbon_price"})
    result = own_models.solve("abatement", model, deep, reference)
    assert result["tax"].sel(year=2040) == approx(240)


def test_a_model_names_its_parts_and_runs_its_own_commands(decay, tmp_path):
    assert (list(decay.endogenous), list(decay.exogenous)) == (["x"], ["e"])
    assert (list(decay.parameter_names), decay.parameters["rho"]) == (["rho"], 0.5)
    assert decay.long_names["x"] == "Stock"
    decay.write(path=tmp_path / "written.mod")
    results = dynare.load(tmp_path / "written.mod").run()
    assert isinstance(results, dynare.Results)
    assert list(results["irf"]["x"]) == approx([1, 0.5, 0.25])
    assert "steady" in results.tables
    assert not list(results.notes)


def test_a_model_has_a_steady_state_and_a_first_order_solution(decay):
    assert decay.steady_state(exogenous={"e": 2}, guess={"x": 1})["x"] == approx(4)
    solution = decay.first_order(exogenous={"e": 1}, stderr={"e": 2}, loglinear=False)
    assert isinstance(solution, dynare.FirstOrder)
    assert list(solution.irf(periods=2)["x"]) == list(solution.irf(2)["x"]) == approx([2, 1])
    assert isinstance(solution.moments(lags=2, hp_filter=1600), dynare.Moments)
    assert solution.steady_state["x"] == approx(2)
    assert np.abs(solution.eigenvalues).min() == approx(0.5)
    assert solution.decision_rule.size


def test_a_model_follows_paths(decay, tmp_path):
    given = dict(periods=2, exogenous={"e": [1, 0]}, initial={"x": 4})
    simulation = decay.simulate(**given, save_as=tmp_path / "simulated.mod")
    assert isinstance(simulation, dynare.Simulation)
    assert simulation.failure is None
    foreseen = decay.perfect_foresight(
        **given, terminal={"x": 0}, guess=simulation.paths, save_as=tmp_path / "foreseen.mod"
    )
    assert list(simulation.paths["x"]) == list(foreseen["x"]) == approx([4, 3, 1.5])
    assert decay.evaluate("x - x(-1)", foreseen)[2] == approx(-1.5)
    assert decay.evaluate(expression="2*x", paths=foreseen)[1] == approx(6)
    assert (tmp_path / "simulated.mod").is_file() and (tmp_path / "foreseen.mod").is_file()


def test_a_model_has_a_best_policy(decay):
    """x rests at 3 where e is 1.5."""
    aim = "-(x - 3)^2"
    assert dynare.ramsey_steady_state(decay, aim, {"e": 1}, 0.99)["e"] == approx(1.5)
    named = dict(model=decay, objective=aim, discount=0.99)
    assert dynare.ramsey_steady_state(**named, instruments={"e": 1})["x"] == approx(3)
    best = dynare.best_constant_policy(decay, aim, "e", (0, 5))
    assert isinstance(best, dynare.ConstantPolicy)
    assert (best.value, best.welfare) == approx((1.5, 0), abs=1e-4)
    assert not best.at_bound
    assert dynare.best_constant_policy(**named, instrument="e", bounds=(0, 1), periods=20).at_bound
