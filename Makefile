PYTHON ?= python3
BIN := .venv/bin
# The two test processes fill the cores; threads in the linear algebra would only compete.
# The tests start dozens of Pythons, which should not each compile the library again.
PYTEST := OPENBLAS_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE= $(BIN)/pytest -q -rfEs -n 2 \
	--dist loadgroup --no-loadscope-reorder
RELEASE_TESTS := tests/product tests/release

.PHONY: figures lab explore test test-release lint refresh html benchmarks

figures: .venv/.product
	$(BIN)/reliability-workbook figures

lab: .venv/.product
	$(BIN)/reliability-workbook lab notebooks

explore: .venv/.product
	$(BIN)/reliability-workbook explore

test: lint
	$(PYTEST) $(addprefix --ignore=,$(RELEASE_TESTS))

# The browser, the book, clean installs, and what was written for earlier releases.
test-release: .venv/.development
	$(PYTEST) $(RELEASE_TESTS)

lint: .venv/.development
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Stores new outputs on purpose. `make refresh ONLY="04 05"` limits it to those notebooks.
refresh: .venv/.product
	$(BIN)/python tools/refresh.py $(ONLY)

html: .venv/.book
	rm -rf build/html
	$(BIN)/python tools/book build/html

benchmarks: .venv/.development
	for name in simulator fitting backtest simulated_teams fixing_speed widgets; do $(BIN)/python benchmarks/$$name.py || exit; done

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed; name one with PYTHON=...")'
	$(PYTHON) -m venv .venv

.venv/.product: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/pip install -q -c constraints.txt -e .
	@touch $@

.venv/.book: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/pip install -q -c constraints.txt -e '.[book]'
	@touch $@ .venv/.product

.venv/.development: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/pip install -q -c constraints.txt -e '.[dev]'
	@touch $@ .venv/.book .venv/.product
