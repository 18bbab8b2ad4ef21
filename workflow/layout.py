"""The names of the files in an output folder, relative to it."""

FORMAT_VERSION = 1

REFERENCE = "REF"
REGION, REGION_CODE = "China", "CHN"

REPORT, IAMC, CONVERGENCE, MANIFEST = "report.html", "iamc.csv", "convergence.csv", "manifest.json"
WORKBOOK = "iamc.xlsx"
PUBLISHED = (REPORT, IAMC, WORKBOOK, CONVERGENCE, MANIFEST)
OUTDATED_SUFFIX = ".outdated"

ENERGY, ECONOMY, EXCHANGE, CO2_CAP = "energy.nc", "economy.nc", "exchange.nc", "co2_cap.csv"
RECONCILIATION = "reconciliation.csv"
RECEIVED, FROM_ECONOMY, FROM_ENERGY, GAPS = "received.csv", "economy.csv", "energy.csv", "gaps.csv"

LAST_SOLVE = "final"
"""In place of a round's number: the economy's solve on the agreed energy system."""

MACRO = "macro"
OWN = "own"
"""The family of the user's own model files."""

SETTINGS = ".cache/config.json"
CHECKED = ".cache/checked"
DIGEST = ".cache/report.digest"
FAILURE = ".cache/failure.json"
KEPT_INPUTS = ".cache/inputs"
RECORDS_BEGUN = ".snakemake/ddplink"
SWEEP = ".cache/sweep"
LOG = ".cache/snakemake.log"


def kept_input(digest: str, name: str) -> str:
    """The copy of a user's table, by its hash and its name in the manifest."""
    return f"{KEPT_INPUTS}/{digest}.{name.rpartition('.')[2]}"


def prepared(scenario: str) -> str:
    return f".cache/{scenario}.pickle"


def program(scenario: str) -> str:
    return f".cache/{scenario}.npz"


def rounds(scenario: str) -> str:
    return f"{scenario}/rounds"


def rounds_done(scenario: str) -> str:
    return f".cache/{scenario}.rounds"


def in_round(scenario: str, number: int | str, file: str) -> str:
    return f"{rounds(scenario)}/{number}/{file}"


def pathway_files(scenario: str) -> list[str]:
    files = (ENERGY, ECONOMY, EXCHANGE, CONVERGENCE, RECONCILIATION, CO2_CAP)
    return [f"{scenario}/{file}" for file in files]


def exchange(scenario: str) -> str:
    return f"{scenario}/{EXCHANGE}"


def health(scenario: str) -> str:
    return f"{scenario}/health.nc"


def alone(scenario: str, model: str) -> str:
    return f"{scenario}/alone/{model}.nc"


def macro(family: str, *within: str) -> str:
    """The folder of one family of macro models' results, or something in it."""
    return "/".join((MACRO, family, *within))
