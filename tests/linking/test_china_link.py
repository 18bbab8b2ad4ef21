"""The link on China's tables: tight convergence, and costs that mean the same on both sides."""

from dataclasses import replace
from functools import partial

import pytest
import xarray as xr
from numpy.testing import assert_allclose
from pytest import approx

from ddplink import linking
from ddplink.linking import steps
from ddplink.linking.diagnostics import lost_surplus
from ddplink.top_down import cge
from ddplink.workflow import load_scenario
from ddplink.workflow.outputs.store import read_pathway

TIGHT = {"tolerance": 0.001, "max_rounds": 15}
YEARS = [2030, 2050]

pytestmark = pytest.mark.usefixtures("shared_lps")


@pytest.fixture(scope="module")
def china():
    return linking.load()


@pytest.fixture(scope="module")
def tight(china):
    reference = linking.link(china, load_scenario("REF"), **TIGHT)
    return {"REF": reference} | {
        name: linking.link(china, load_scenario(name), reference, **TIGHT)
        for name in ("DDP", "NZ2060")
    }


def gdp_change(pathway, reference):
    return 100 * (pathway.economy["gdp"] / reference.economy["gdp"] - 1)


def test_each_scenario_converges_to_a_thousandth_in_fifteen_rounds_with_its_cap_met(tight):
    for pathway in tight.values():
        gaps = pathway.convergence.groupby("round")["gap"].max()
        assert len(gaps) <= 15
        assert gaps.iloc[-1] <= 0.001
        assert not pathway.energy["relief"].any()


def test_cold_start_gives_the_same_gdp_change(china, tight):
    cold = linking.link(china, load_scenario("DDP"), tight["REF"], start="cold", **TIGHT)
    assert_allclose(*(gdp_change(p, tight["REF"]) for p in (cold, tight["DDP"])), atol=0.01)


def test_no_policy_from_a_cold_start_is_the_reference(china, tight):
    again = load_scenario("REF").model_copy(update={"name": "again"})
    cold = linking.link(china, again, tight["REF"], start="cold", **TIGHT)
    assert abs(gdp_change(cold, tight["REF"])).max() < 0.005


def test_default_tolerance_gives_nearly_the_tight_gdp_change(finished_run, tight):
    loose = gdp_change(*(read_pathway(finished_run / name) for name in ("DDP", "REF")))
    exact = gdp_change(tight["DDP"], tight["REF"])
    assert loose.sel(year=YEARS).values == approx(exact.sel(year=YEARS).values, rel=0.1, abs=0.02)


def test_bridge_leaves_little_unexplained(tight):
    for name in ("DDP", "NZ2060"):
        bridge = tight[name].exchange["gdp_bridge"].sel(year=[2040, 2050, 2060])
        assert (abs(bridge.sel(term="remainder") / bridge.sum("term")) < 0.1).all()


def test_net_zero_meets_chinas_stated_targets(tight):
    energy, gdp = tight["NZ2060"].energy, tight["NZ2060"].economy["gdp"]
    emitted = energy["emissions"].sum("technology")
    total = emitted.sel(emission=["CO2", "CO2_process"]).sum("emission")
    assert total.sel(year=2060).item() == approx(0, abs=1e-3)
    assert total.idxmax() <= 2030
    # 2005: 6,049 Mt (Energy Institute), and 30.24% of the real GDP of 2020 (NBS).
    intensity = emitted.sel(emission="CO2", year=2030) / gdp.sel(year=2030)
    assert intensity <= (1 - 0.65) * 6049 / (0.3024 * gdp.sel(year=2020))
    primary = energy["primary_energy"]
    fossil = primary.where(energy["technology_label"].isin(["Coal", "Oil", "Gas"]))
    non_fossil = 1 - fossil.sum("technology") / primary.sum("technology")
    assert (non_fossil.sel(year=[2030, 2060]) >= [0.25 - 1e-6, 0.80 - 1e-6]).all()


def untaxed(china, capital, without_taxes):
    """Inputs in which every price is a resource cost, and their reference."""
    shares = china.resource_shares.where(china.resource_shares["component"] != "excise", 1.0)
    economy = replace(without_taxes(china.economy), closure=cge.Closure(capital=capital))
    inputs = replace(china, economy=economy, resource_shares=shares)
    return inputs, linking.link(inputs, load_scenario("REF"))


@pytest.fixture(scope="module")
def mobile(china, without_taxes):
    return untaxed(china, "mobile", without_taxes)


def taxed_with_capital_held(inputs, reference, monkeypatch):
    monkeypatch.setattr(cge, "solve", partial(cge.solve, hold_capital=True))
    policy = {"name": "tax", "same_as_reference_until": 2025, "carbon_tax": {2030: 100}}
    return linking.link(inputs, load_scenario("REF").model_copy(update=policy), reference)


def present(loss, reference):
    return float((reference.energy["weight"] * loss).sum())


def losses(inputs, taxed, reference):
    """The economy's loss of consumption and investment, and the energy model's of surplus."""

    def spending(economy):
        """Households' consumption is what it is worth to them, which extra equipment is not."""
        others = economy["government_consumption_by_good"] + economy["investment_by_good"]
        households = economy["utility"] * reference.economy["utility_price"]
        return households + others.dot(reference.economy["price"], "good")

    in_economy = spending(reference.economy) - spending(taxed.economy)
    in_energy = taxed.exchange["extra_cost"].sum("account") + lost_surplus(inputs, taxed, reference)
    return present(in_economy, reference), present(in_energy, reference)


def test_economy_loses_what_the_energy_model_says_it_costs(mobile, monkeypatch):
    inputs, reference = mobile
    taxed = taxed_with_capital_held(inputs, reference, monkeypatch)
    in_economy, in_energy = losses(inputs, taxed, reference)
    assert in_energy > 0
    assert in_economy == approx(in_energy, rel=0.05)


def test_capital_held_in_each_sector_adds_the_cost_of_stranding_it(
    china, without_taxes, monkeypatch
):
    """Mines keep the reference's capital as their output falls: a triangle under its demand."""
    inputs, reference = untaxed(china, "fixed", without_taxes)
    taxed = taxed_with_capital_held(inputs, reference, monkeypatch)
    now, before = taxed.economy, reference.economy
    spare = before["capital_stock"] * (1 - now["output"] / before["output"])
    stranded = ((before["rental_rate"] - now["rental_rate"]) * spare / 2).sum("sector")
    in_economy, in_energy = losses(inputs, taxed, reference)
    assert in_economy == approx(in_energy + present(stranded, reference), rel=0.2)


def test_fuel_saved_without_its_cost_turns_the_loss_into_a_gain(mobile, monkeypatch):
    inputs, reference = mobile
    coupling = steps.policy_coupling

    def without_costs(*arguments):
        given = coupling(*arguments)
        return given.assign(
            equipment_amount=xr.zeros_like(given["equipment_amount"]),
            equipment_rate=reference.economy["equipment"] / reference.economy["activity"],
        )

    monkeypatch.setattr(steps, "policy_coupling", without_costs)
    taxed = taxed_with_capital_held(inputs, reference, monkeypatch)
    in_economy, in_energy = losses(inputs, taxed, reference)
    assert in_economy < 0 < in_energy
