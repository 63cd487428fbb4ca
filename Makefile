PYTHON ?= python3
BIN := .venv/bin
LOWEST := .venv-lowest
PYTEST := -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal

.PHONY: run test test-lowest lint bench

run: .venv/.app
	$(BIN)/umrap dashboard

test: .venv/.test
	$(BIN)/python $(PYTEST)

test-lowest: $(LOWEST)/.test
	$(LOWEST)/bin/python $(PYTEST) --ignore tests/browser

lint: .venv/.lint
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

bench: .venv/.bench
	$(BIN)/python -m benchmarks $(PARTS)

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "UMRAP needs Python 3.11 or later: make PYTHON=python3.12 ...")'
	$(PYTHON) -m venv .venv

.venv/.app: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --disable-pip-version-check -e .
	@touch $@

.venv/.test .venv/.lint .venv/.bench: .venv/.%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --disable-pip-version-check -e ".[$*]"
	@touch $@

# Each "name>=version" of pyproject.toml becomes name==version.
$(LOWEST)/.test: pyproject.toml
	$(PYTHON) -m venv $(LOWEST)
	grep -oE '"[][A-Za-z0-9_-]+>=[0-9.]+"' $< | sed -E 's/"|\[.*\]//g; s/>=/==/' > $(LOWEST)/floors.txt
	$(LOWEST)/bin/pip install --disable-pip-version-check --constraint $(LOWEST)/floors.txt -e ".[test]"
	@touch $@
