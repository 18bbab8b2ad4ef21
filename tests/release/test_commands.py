"""Every command, flag, target, rule and key that the docs of 0.1.0 teach."""

import json
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pandas as pd
import pytest
import yaml
from pytest import approx

from ddplink import bottom_up
from ddplink.bottom_up import osemosys
from ddplink.top_down import cge
from ddplink.workflow import SNAKEFILE

CHECKOUT = Path(__file__).parents[2]
TARGETS = ["linked", "bottom_up", "top_down", "health", "dsge", "sfc"]
RULES = [
    *("prepare", "build", "economy", "energy", "rounds", "settle", "health", "report", "own"),
    *("bottom_up_alone", "top_down_alone"),
    *("dsge_published", "dsge_linked", "sfc_published", "sfc_linked"),
]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(files):
    """Write texts by their paths, and anything else as YAML."""
    for name, content in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        text = content if isinstance(content, str) else yaml.safe_dump(content)
        Path(name).write_text(text, encoding="utf-8")


def test_the_checkout_has_the_files_and_targets_that_the_docs_name():
    examples = (
        "own_economy/config.yaml own_economy/economy.py own_energy/config.yaml "
        "own_energy/energy.py own_mod/config.yaml own_mod/abatement.mod paper/config.yaml "
        "sweep/sweep.yaml"
    )
    names = [
        *(f"workflow/examples/{name}" for name in examples.split()),
        *(f"data/china/sam/{name}.csv" for name in ("concordance", "concordance_2015", "income")),
        *("top_down/dsge/models", "top_down/sfc/models", "Snakefile", "environment.yml"),
    ]
    assert [name for name in names if not (CHECKOUT / name).exists()] == []
    targets = re.findall(r"^([\w-]+):", (CHECKOUT / "Makefile").read_text(), re.M)
    assert {"run", "paper", "test", "test-slurm", "lint", "bench", "peers"} <= set(targets)
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]
    assert "ddplink" in project["scripts"]
    assert "slurm" in project["optional-dependencies"]


@pytest.mark.parametrize(
    "line",
    [
        "workflow run --config no --data no --set a=1 --set b=2 --out out --cores 1 "
        "--profile slurm linked DDP/energy.nc",
        "workflow sweep no --config no --data no --set a=1 --out out --cores 1 --profile slurm",
        "workflow diff no no --all",
        "data.derive.mortality no no no no --out out",
        "data.derive.ages no no no --out out",
        "data.derive.provinces no --out out",
        "data.derive.source_receptor no no --out out",
        "data.derive.time_slices no no no --table availability",
        "data.derive.time_slices no no no --table slices",
        "data.derive.time_slices no no no --table profiles",
        "data.derive.fleet no no no",
    ],
)
def test_a_command_takes_its_arguments_and_misses_only_the_files(python_m, line):
    module, *arguments = line.split()
    try:
        finished = python_m(f"ddplink.{module}", *arguments)
    except FileNotFoundError:
        return
    assert finished.status != 0
    assert "usage:" not in finished.said


def test_the_formulation_is_printed(python_m):
    finished = python_m("ddplink.bottom_up.formulation.page")
    assert finished.status == 0
    assert "commodity_balance" in finished.said


def test_init_writes_a_study_as_text_or_as_workbooks(ddplink):
    ddplink("init", "study")
    for name in ("config.yaml", "slurm/config.yaml", "data/cge/sam.csv", "data/scenarios/REF.yaml"):
        assert Path("study", name).is_file()
    assert "--xlsx" in ddplink("init", "--help")


# Keys


def test_every_key_of_the_configuration_and_of_a_scenario_passes(
    ddplink, small, released, risk_curves
):
    wind = {"table": "energy/parameters", "where": {"technology": ["wind"], "year": ""}}
    limit = {"quantity": "activity", "of": ["wind"], "unit": "PJ"}
    shutil.copytree(small, "study/data")
    shutil.copy(released / "workflow/examples/own_mod/abatement.mod", "study")
    forms = {"tax": "difference", "y": "ratio"}, {"tax": "level", "y": "index"}
    paths = (
        "carbon_price co2 primary_energy system_cost extra_cost population labour gdp consumption "
        "investment productivity"
    )
    models = {name: {"file": "abatement.mod", "paths": {"tax": name}} for name in paths.split()} | {
        f"with-keys_{number}": {
            "file": "abatement.mod",
            "paths": {
                "tax": {"path": "energy_use", "item": "coal", "form": form["tax"], "offset": 1},
                "y": {"path": "energy_price", "item": "ELECT", "form": form["y"], "scale": 1e8},
            },
            "periods_a_year": 4,
            "first_year": 2026,
            "parameters": {"phi": 40},
            "initial": {"k": 0},
        }
        for number, form in enumerate(forms)
    }
    write(
        {
            "study/data/scenarios/RETURNED.yaml": {
                "description": "DDP with the revenue returned",
                "extends": "DDP",
                "carbon_revenue": "households",
                "co2_cap": {"below_reference": {2030: "10.9%"}},
            },
            "study/data/scenarios/MINE.yaml": {
                "same_as_reference_until": 2025,
                "co2_cap": {
                    "tonnes": {2030: 3000},
                    "cumulative": {"first_year": 2021, "last_year": 2040, "tonnes": 70_000},
                },
                "covers_process_co2": False,
                "covered_sectors": ["plants", "homes"],
                "pollutant_caps": {"SO2": {2030: 6}},
                "carbon_tax": {2030: 50},
                "carbon_revenue": "government",
                "constraints": {
                    "a": limit | {"at_most": {2030: 15_000}, "until": 2030},
                    "b": limit | {"equal": {2040: 9000}},
                    "c": limit
                    | {"share_of": ["wind", "steam"], "unit": "1", "at_least": {2040: "30%"}},
                },
                "overrides": {"wind": wind | {"times": 0.8}},
            },
            "study/other.csv": "Model,Scenario,Region,Variable,Unit,2030\n"
            "Theirs,Base,CHN,Emissions|CO2,Gt CO2/yr,10\n",
            "study/config.yaml": {
                "run": {"scenarios": ["MINE", "RETURNED"], "alone": True, "macro": ["sfc"]}
                | {"data": "data", "out": "results"},
                "energy": {"history": False},
                "economy": {"capital": "mobile", "numeraire": "wage"}
                | {"foreign": "fixed_exchange_rate", "government": "equal_yield"},
                "link": {"tolerance": 0.01, "max_rounds": 30, "method": "plain", "start": "cold"},
                "health": {"vsl": 5e6, "exposure": "by_source", "response": "risk_curves"}
                | {"risk_curves": str(risk_curves), "draws": 100, "seed": 1},
                "sfc": {"horizon": 2030, "matrix_year": 2025},
                "report": {"compare": ["other.csv"]},
                "overrides": {"wind": wind | {"value": 90, "unit": "CNY/GJ", "source": "ours"}},
                "models": models,
            },
        }
    )
    ddplink("check", "--config", "study/config.yaml")


def test_settings_pass_on_the_command_line_and_an_unknown_one_is_bad_input(ddplink, small):
    write({"my model.py": ""})
    settings = (
        "run.scenarios=REF,DDP",
        "run.macro=[]",
        "energy.foresight=10",
        "link.method=anderson",
        "link.start=reference",
        "health.exposure=uniform",
        "health.response=log_linear",
        'link.energy_command=ddplink-python "my model.py" --quiet',
    )
    ddplink("check", "--data", small, *(word for one in settings for word in ("--set", one)))
    ddplink("check", "--set", "run.no_such_key=1", status=2)


# Snakemake's own command line


def snakemake(*arguments):
    command = [sys.executable, "-m", "snakemake", "--cores", "1", *map(str, arguments)]
    finished = subprocess.run(command, capture_output=True, text=True)
    assert finished.returncode == 0, finished.stderr
    return finished.stdout + finished.stderr


def test_snakemake_takes_the_targets_and_a_rules_resources(small):
    write({"my.yaml": {"run": {"data": str(small)}}})
    flags = ["-s", SNAKEFILE, "--configfile", "my.yaml", "--set-resources", "energy:mem_mb=8123"]
    assert "mem_mb=8123" in snakemake(*flags, "--dry-run", "--", *TARGETS, "DDP/energy.nc")


def test_the_pipeline_is_a_module_with_the_same_rules(small):
    """A profile's `set-resources`, like a Snakefile's `use rule`, names them."""
    write(
        {
            "my.json": json.dumps({"ddplink": {"run": {"data": str(small), "out": "china"}}}),
            "Snakefile": f"""
from ddplink.workflow import SNAKEFILE

module china:
    snakefile:
        SNAKEFILE
    config:
        {{"run": {{"out": "china"}}, **config.get("ddplink", {{}})}}

use rule * from china as china_*

for name in {RULES + TARGETS}:
    getattr(rules, "china_" + name)

rule gdp:
    default_target: True
    input:
        "china/iamc.csv",
    output:
        "gdp.csv",
    shell:
        "grep 'GDP|Relative Change' {{input:q}} > {{output:q}}"
""",
        }
    )
    assert "china_report" in snakemake("--configfile", "my.json", "--dry-run")


# The other commands


def test_mod_writes_its_tables(ddplink):
    model = """
        var x; varexo e; model; x = @{RHO}*x(-1) + e; end; initval; e = 1; end;
        shocks; var e; stderr 1; end; resid; steady; check; stoch_simul(order=1, irf=2);
        endval; e = 2; end; steady; simul(periods=5);
    """
    write({"decay.mod": model})
    ddplink("mod", "decay.mod", "--out", "out", "-D", "RHO=0.5")
    tables = "steady steady-1 irf paths moments correlations variance_decomposition"
    tables += " eigenvalues residuals"
    assert set(tables.split()) <= {path.stem for path in Path("out").glob("*.csv")}
    assert pd.read_csv("out/steady.csv").set_index("variable")["value"]["x"] == approx(4)
    assert pd.read_csv("out/irf.csv").set_index(["shock", "period"])["x"]["e", 2] == approx(0.5)
    ddplink("mod", "decay.mod", "--out", "out", "-D", "RHO=2", status=3)


def test_osemosys_solves_and_translates(ddplink):
    """10 units of power at 3 each, and nothing is discounted."""
    sets = dict(
        REGION="R",
        YEAR=2020,
        TIMESLICE="all_day",
        MODE_OF_OPERATION=1,
        TECHNOLOGY="plant",
        FUEL="power",
    )
    parameters = {
        "YearSplit": "TIMESLICE,YEAR,VALUE\nall_day,2020,1",
        "AccumulatedAnnualDemand": "REGION,FUEL,YEAR,VALUE\nR,power,2020,10",
        "OutputActivityRatio": "REGION,TECHNOLOGY,FUEL,MODE_OF_OPERATION,YEAR,VALUE\n"
        "R,plant,power,1,2020,1",
        "VariableCost": "REGION,TECHNOLOGY,MODE_OF_OPERATION,YEAR,VALUE\nR,plant,1,2020,3",
    }
    tables = {name: f"VALUE\n{member}" for name, member in sets.items()} | parameters
    write({f"tiny/data/{name}.csv": text for name, text in tables.items()})
    write({"tiny/defaults.csv": "PARAMETER,DEFAULT\nDiscountRate,0"})

    assert "objective: 30" in ddplink("osemosys", "tiny/data", "--out", "results")
    solution = osemosys.solve("tiny/data")
    assert solution.objective == approx(30)
    results = (
        "NewCapacity AccumulatedNewCapacity TotalCapacityAnnual RateOfActivity Demand "
        "TotalAnnualTechnologyActivityByMode TotalTechnologyAnnualActivity "
        "TotalTechnologyModelPeriodActivity ProductionByTechnology ProductionByTechnologyAnnual "
        "RateOfProductionByTechnology UseByTechnology UseByTechnologyAnnual RateOfUseByTechnology "
        "AnnualEmissions AnnualTechnologyEmission AnnualTechnologyEmissionByMode "
        "TotalDiscountedCost AnnualFixedOperatingCost AnnualVariableOperatingCost "
        "DiscountedTechnologyEmissionsPenalty CapitalInvestment DiscountedCapitalInvestment "
        "CapitalInvestmentStorage DiscountedCapitalInvestmentStorage SalvageValue "
        "DiscountedSalvageValue SalvageValueStorage DiscountedSalvageValueStorage "
        "NewStorageCapacity StorageLevelYearStart StorageLevelYearFinish"
    )
    for name in results.split():
        assert name in solution.results
        assert Path(f"results/{name}.csv").is_file()
    assert Path("results/tables/R/policy.json").is_file()
    translated = bottom_up.solve(*osemosys.load_translated("results/tables/R"))
    assert translated["objective"] == approx(30)


@pytest.mark.parametrize(
    ("concordance", "products", "year"),
    [("concordance.csv", 153, 2020), ("concordance_2015.csv", 42, 2015)],
)
def test_sam_takes_the_releases_concordances_and_incomes(
    ddplink, released, concordance, products, year
):
    """Every product buys 1 billion yuan of every other, and pays its labour 170."""
    codes = [str(code) for code in range(1, products + 1)]
    added = 500 - products
    uses = dict(TIU=products, FU101=40, FU102=100, FU103=50, FU201=added - 200, FU202=0)
    uses |= dict(EX=60, IM=50, GO=500)
    table = pd.DataFrame(1.0, codes, codes).assign(**uses)
    for code, value in dict(TII=products, VA001=170, VA002=40, VA003=50, VA004=added - 260).items():
        table.loc[code, codes] = value
    (1e5 * table).to_csv("table.csv", index_label="Code")
    tables = released / "data/china/sam"
    flags = ["--concordance", tables / concordance, "--income", tables / "income.csv"]
    ddplink("sam", "table.csv", *flags, "--year", year, "--balance", "--out", "built")
    assert isinstance(cge.load("built"), cge.Inputs)
    assert pd.read_csv("built/sam.csv").query("receiver == 'labour'")["value"].sum() == approx(
        170 * products
    )


def test_sam_balances_a_sam(ddplink, released):
    sam = pd.read_csv(released / "data/china/cge/sam.csv")
    sam.loc[1, "value"] *= 1.1
    sam.to_csv("my_sam.csv", index=False)
    ddplink("sam", "my_sam.csv", "--balance", "--out", "balanced")
    assert {"sam.csv", "balancing.txt"} <= {path.name for path in Path("balanced").iterdir()}
