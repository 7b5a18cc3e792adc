PYTHON ?= python3
BIN := .venv/bin
# The two test processes fill the cores; threads in the linear algebra would only compete.
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n 2

.PHONY: figures lab test lint refresh html benchmarks

figures: .venv/.product
	$(BIN)/reliability-workbook figures

lab: .venv/.product
	$(BIN)/reliability-workbook lab notebooks

test: lint
	$(PYTEST) -rs --dist worksteal tests
	$(PYTEST) --dist loadscope --nbval --nbval-current-env --nbval-sanitize-with tests/nbval.cfg notebooks

lint: .venv/.development
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Stores new outputs on purpose. `make refresh ONLY="04 05"` limits it to those notebooks.
refresh: .venv/.product
	$(BIN)/python tools/refresh.py $(ONLY)

html: .venv/.product
	$(BIN)/python tools/site_pages.py build/html

benchmarks: .venv/.development
	for name in simulator fitting backtest widgets; do $(BIN)/python benchmarks/$$name.py || exit; done

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed; name one with PYTHON=...")'
	$(PYTHON) -m venv .venv

.venv/.product: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/pip install -q -c constraints.txt -e .
	@touch $@

.venv/.development: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/pip install -q -c constraints.txt -e '.[dev]'
	@touch $@ .venv/.product
