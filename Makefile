PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test test-lowest lint docs figures

run: .venv/.installed
	$(BIN)/regions run --out out

# The two workers fill the cores already, and NumPy's own threads would only wait on each other.
test: .venv/.installed-dev
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n 2 --dist loadfile

# The tests with every dependency at the lowest version that pyproject.toml allows. Use Python 3.11.
test-lowest:
	$(PYTHON) -m venv --clear .venv-lowest
	sed -n 's/^    "\(.*\)>=\([0-9.]*\)",$$/\1==\2/p' pyproject.toml > .venv-lowest/pins.txt
	.venv-lowest/bin/python -m pip install --quiet --constraint .venv-lowest/pins.txt --editable ".[dev]"
	NUMBA_CACHE_DIR=$(CURDIR)/.venv-lowest/kernels .venv-lowest/bin/pytest -q -n 2 --dist loadfile

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy regions

# The manual as a site. Any warning, such as a broken link or anchor, fails it.
docs: .venv/.installed-docs
	NO_MKDOCS_2_WARNING=1 $(BIN)/python -m mkdocs build
	@echo "To read and search it: $(BIN)/python -m http.server --bind 127.0.0.1 --directory site"

figures: .venv/.installed-dev
	@set -e; for script in $(subst /,.,$(basename $(wildcard experiments/paper/[a-z]*.py experiments/studies/[a-z]*.py))); do \
		echo "$$script"; $(BIN)/python -m "$$script"; \
	done

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ .venv/.installed

.venv/.installed-docs: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[docs]"
	touch $@ .venv/.installed
