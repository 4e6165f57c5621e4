"""Every public function and class has a numpydoc docstring that names its parameters and has an example."""

import dataclasses
import inspect
import re
from importlib import import_module

import pytest
from numpydoc.docscrape import NumpyDocString

MODULES = map(import_module, ("numeric", "symbolic", "crosscheck", "crosscheck.testing", "crosscheck.figures"))
PUBLIC = {name: value for module in MODULES for name in module.__all__ if callable(value := getattr(module, name))}


@pytest.mark.parametrize("name", PUBLIC)
def test_a_docstring_is_complete(name):
    value = PUBLIC[name]
    docstring = NumpyDocString(inspect.getdoc(value))
    described = re.findall(r"\w+", " ".join(each.name for each in docstring["Parameters"] + docstring["Attributes"]))
    if inspect.isfunction(value) or dataclasses.is_dataclass(value):
        assert set(inspect.signature(value).parameters) - set(described) == set()
    if inspect.isfunction(value) and value.__annotations__["return"] is not None:
        assert docstring["Returns"]
    assert docstring["Summary"]
    assert any(line.startswith(">>> ") for line in docstring["Examples"])
