PYTHON ?= python3
BIN := .venv/bin

.PHONY: report test test-slow docs lint notebook tour

report: .venv/base.done
	$(BIN)/crosscheck run --out report

# Many tests start Python afresh, and would compile the project each time where bytecode is switched off.
PYTEST := PYTHONDONTWRITEBYTECODE= $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadgroup

test: .venv/dev.done
	$(PYTEST) -m "not slow"

test-slow: .venv/dev.done
	$(PYTEST) -m slow

docs: .venv/dev.done
	$(BIN)/sphinx-build --fresh-env --fail-on-warning --quiet docs docs/_build

lint: .venv/dev.done
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

notebook: .venv/notebook.done
	$(BIN)/jupyter lab examples/tour.ipynb

tour: .venv/dev.done
	$(BIN)/python examples/renew_tour.py

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed; try make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/base.done: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/%.done: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable ".[$*]"
	touch $@
