"""The accounts behind the energy flow diagram."""

import pytest
import xarray as xr

from ddplink.workflow.report.sections.flows import CARRIER, LOSSES, SOURCE, USE, energy_flows


def test_cogeneration_and_a_heat_pump_by_hand():
    """10 EJ of coal give 4 of electricity and 4 of heat, so each holds 1.25 of coal. A heat pump
    turns 1 of the electricity into 3 of heat."""
    axes = ("commodity", "technology", "year")
    used = [[0, 10, 0, 0], [0, 0, 1, 3], [0, 0, 0, 7]]
    made = [[10, 0, 0, 0], [0, 4, 0, 0], [0, 4, 3, 0]]
    energy = xr.Dataset(
        {
            name: (axes, [[[1e3 * value] for value in row] for row in rows])
            for name, rows in (("input", used), ("output", made))
        },
        {
            "year": [2020],
            "commodity": ["coal", "power", "heat"],
            "kind": ("commodity", ["energy"] * 3),
            "commodity_label": ("commodity", ["Solids|Coal", "Electricity", "Heat"]),
            "role": ("technology", ["domestic", "conversion", "conversion", "end_use"]),
            "main_output": ("technology", ["coal", "power", "heat", "comfort"]),
            "technology_label": ("technology", ["Coal", "Coal", "", ""]),
            "sector_label": ("technology", ["Supply"] * 3 + ["Demand|Homes"]),
        },
    )
    flows = {(start.name, end.name): v for (start, end), v in energy_flows(energy, 2020).items()}
    assert flows == pytest.approx(
        {
            ("Coal", "Electricity"): 3.75,
            ("Coal", "Heat"): 6.25,
            ("Ambient heat", "Heat"): 2,
            ("Electricity", "Homes"): 3,
            ("Electricity", LOSSES): 0.75,
            ("Heat", "Homes"): 7,
            ("Heat", LOSSES): 1.25,
        }
    )


@pytest.mark.parametrize("year", [2020, 2040, 2060])
def test_flows_balance_and_end_at_the_iamc_tables_figures(results, iamc, year):
    flows = energy_flows(results.scenarios["DDP"].linked.energy, year)
    rows = iamc.query("Model == 'ddplink linked' and Scenario == 'DDP'")
    reported = rows.set_index("Variable")[year]
    for node in {node for ends in flows for node in ends}:
        leaving, entering = (sum(v for ends, v in flows.items() if ends[i] == node) for i in (0, 1))
        if node.stage == CARRIER:
            assert entering == pytest.approx(leaving, abs=1e-4)
        elif node.stage == SOURCE and f"Primary Energy|{node.name}" in reported:
            assert leaving == pytest.approx(reported[f"Primary Energy|{node.name}"], abs=1e-3)
        elif node.stage == USE and node.name != LOSSES:
            expected = reported[f"Final Energy by Sector|{node.name}"]
            assert entering == pytest.approx(expected, abs=1e-3)
