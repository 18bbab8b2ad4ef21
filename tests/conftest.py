"""One run of the default pipeline, shared by the tests that read its results."""

import os
from pathlib import Path

import pytest
from filelock import FileLock

from ddplink.workflow.cli import main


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
