"""The files that describe the project agree with each other."""

import re
import tomllib
from collections import Counter
from importlib import import_module
from pathlib import Path

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())
SOURCE = ("bottom_up", "data", "health", "linking", "top_down", "workflow")


def test_conda_environment_has_the_packages_dependencies():
    *conda, through_pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    listed = [line for line in through_pip["pip"] if not line.startswith("--")]
    assert listed == PROJECT["project"]["dependencies"]
    assert "python" + PROJECT["project"]["requires-python"] in conda


def test_every_dependency_is_pinned_within_its_range():
    lines = (ROOT / "constraints.txt").read_text().splitlines()
    pins = dict(line.split("==") for line in lines if not line.startswith("#"))
    pins = {canonicalize_name(name): version for name, version in pins.items()}
    extras = PROJECT["project"]["optional-dependencies"].values()
    for line in [*PROJECT["project"]["dependencies"], *(line for e in extras for line in e)]:
        requirement = Requirement(line)
        assert pins[canonicalize_name(requirement.name)] in requirement.specifier


def test_every_source_file_and_table_goes_into_the_wheel():
    setup = PROJECT["tool"]["setuptools"]
    packaged = {
        path
        for package in setup["packages"]
        for pattern in ("*.py", *setup["package-data"].get(package, ()))
        for path in ROOT.joinpath(*package.split(".")[1:]).glob(pattern)
    }
    present = {
        path
        for folder in SOURCE
        for path in (ROOT / folder).rglob("*")
        if path.is_file() and "__pycache__" not in path.parts and not path.name.startswith(".")
    }
    assert present - packaged == set()


def prose(page):
    """Return a page's text without its fenced code."""
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text(encoding="utf-8"))


def anchors(page):
    """Return the anchors that GitHub gives a page's headings. It numbers those that repeat."""
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    counts = Counter(re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings)
    return {*counts, *(f"{name}-{n}" for name, count in counts.items() for n in range(1, count))}


def test_links_between_documents_lead_to_a_file_and_a_heading():
    broken = []
    for page in (ROOT / "README.md", *(ROOT / "docs").rglob("*.md")):
        for link in re.findall(r"\]\(([^):]+)\)", prose(page)):
            file, _, anchor = link.partition("#")
            target = page.parent / file if file else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.relative_to(ROOT)} links to {link}")
    assert broken == []


def test_package_has_its_version_and_dir_shows_its_public_names():
    package = import_module("ddplink")
    assert package.__version__ == PROJECT["project"]["version"]
    for module in (package, package.linking, package.health, package.bottom_up, package.workflow):
        assert set(module.__all__) <= set(dir(module))
