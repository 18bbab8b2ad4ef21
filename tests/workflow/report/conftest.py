import pandas as pd
import pytest


@pytest.fixture(scope="session")
def iamc(finished_run):
    """The default run's IAMC table, as `iamc_table` gives it."""
    table = pd.read_csv(finished_run / "iamc.csv")
    return table.rename(columns=lambda name: int(name) if name.isdigit() else name)
