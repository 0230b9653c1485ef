PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint figures

run: .venv/.installed
	$(BIN)/regions run --out out

test: .venv/.installed-dev
	$(BIN)/pytest -q -n 2 --dist loadfile

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy regions

figures: .venv/.installed-dev
	@set -e; for script in $(filter-out experiments/_% experiments/bench_%,$(wildcard experiments/*.py)); do \
		echo "$$script"; $(BIN)/python "$$script"; \
	done

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ .venv/.installed
