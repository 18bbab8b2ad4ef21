"""The page of equations is that of the code."""

import inspect
import pkgutil
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path

from ddplink.bottom_up import formulation
from ddplink.bottom_up.formulation.page import page
from ddplink.bottom_up.formulation.variables import Model, Relation

PAGE = Path(__file__).parents[3] / "docs" / "reference" / "formulation.md"


def test_page_is_current():
    mend = "python -m ddplink.bottom_up.formulation.page > docs/reference/formulation.md"
    assert PAGE.read_text(encoding="utf-8") == page(), f"Run: {mend}"


def test_every_constraint_is_on_the_page_with_an_equation():
    modules = [
        import_module(f"{formulation.__name__}.{found.name}")
        for found in pkgutil.iter_modules(formulation.__path__)
    ]
    constraints = {
        name
        for module in modules
        for name, function in inspect.getmembers(module, inspect.isfunction)
        if function.__annotations__.get("return") == Iterator[Relation]
    }
    sections = {text.split("`")[0]: text for text in page().split("\n### `")[1:]}
    assert "commodity_balance" in constraints
    assert set(sections) == constraints
    assert all("=" in text.split("```")[1] for text in sections.values())


def test_every_variable_is_on_the_page(system):
    variables = [block.name for block in Model(system()).pyomo.component_objects()]
    assert "activity" in variables
    assert [name for name in variables if f"\n{name}[" not in page()] == []
