"""One run of the default pipeline, shared by the tests that read its results."""

import os
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import pytest
from filelock import FileLock

from ddplink.top_down.cge.accounts import (
    CAPITAL,
    GOVERNMENT,
    HOUSEHOLDS,
    LABOUR,
    PRODUCTION_TAX,
    TARIFFS,
    Sam,
)
from ddplink.workflow import collect_garbage_rarely
from ddplink.workflow.cli import main

collect_garbage_rarely()


@pytest.fixture(scope="session")
def shared_run(tmp_path_factory):
    """Runs a command once into a folder, for all of pytest-xdist's workers."""
    root = tmp_path_factory.getbasetemp()
    root = root.parent if "PYTEST_XDIST_WORKER" in os.environ else root

    def run(name, *arguments):
        with FileLock(root / f"{name}.lock"):
            assert (root / name / "manifest.json").exists() or not main(
                [*arguments, "--out", str(root / name)]
            )
        return root / name

    return run


@pytest.fixture(scope="session")
def finished_run(shared_run):
    """The output folder. While developing, name an up-to-date one in DDPLINK_TEST_RUN."""
    if given := os.environ.get("DDPLINK_TEST_RUN"):
        return Path(given).resolve()
    return shared_run("my results", "run")


@pytest.fixture(scope="session")
def small_data():
    """A folder for --data: five technologies, linked to the shipped economy in a second or two."""
    return Path(__file__).parent / "small"


@pytest.fixture(scope="session")
def without_taxes():
    """Gives the same economy with no production taxes or tariffs, so prices are resource costs.

    Each sector pays its labour and capital, pro rata, what it paid in those taxes. Government gets
    the same income from its share of capital and from the tax on households' income, neither of
    which changes a choice. So GDP, trade and every purchase stay as they were.
    """
    both = (PRODUCTION_TAX, TARIFFS)

    def untaxed(inputs):
        sam = inputs.sam
        kept = {flow: value for flow, value in sam.flows.items() if not set(flow) & set(both)}
        flows = defaultdict(float, kept)
        for sector in sam.sectors:
            taxes = sum(sam(tax, sector) for tax in both)
            to_labour = taxes * sam(LABOUR, sector) / (sam(LABOUR, sector) + sam(CAPITAL, sector))
            for flow in ((LABOUR, sector), (HOUSEHOLDS, LABOUR), (GOVERNMENT, HOUSEHOLDS)):
                flows[flow] += to_labour
            for flow in ((CAPITAL, sector), (GOVERNMENT, CAPITAL)):
                flows[flow] += taxes - to_labour
        return replace(inputs, sam=Sam(sam.sectors, dict(flows)))

    return untaxed
