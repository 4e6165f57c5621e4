"""Settings for the tests, and for the examples in docstrings."""

import sys

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    for item in items:
        if item.name.startswith("crosscheck.figures."):
            item.add_marker(pytest.mark.slow)


@pytest.fixture(autouse=True)
def _examples_leave_nothing_behind(request, monkeypatch):
    if not isinstance(request.node, pytest.DoctestItem):
        yield
        return
    monkeypatch.chdir(request.getfixturevalue("tmp_path"))
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")
