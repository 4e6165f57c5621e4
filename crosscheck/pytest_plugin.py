"""The pytest flag that allows baselines to be rewritten. Every pytest run loads this, so it imports nothing."""

from typing import Any

FLAG = "--update-baselines"
updating = False


def pytest_addoption(parser: Any) -> None:
    parser.addoption(FLAG, action="store_true", help="rewrite the baselines of crosscheck.testing.assert_baseline")


def pytest_configure(config: Any) -> None:
    global updating
    updating = config.getoption(FLAG)
