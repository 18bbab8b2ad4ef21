# Each target first creates .venv from the pinned versions. It needs Python 3.11 or later.
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt
PAPER := workflow/examples/paper

.PHONY: run paper test lint bench

run: .venv/.installed
	$(BIN)/ddplink run $(ARGS)

paper: .venv/.installed
	$(BIN)/ddplink run --config $(PAPER)/config.yaml --data $(PAPER)/data --out results-paper $(ARGS)

test: .venv/.installed-test
	$(BIN)/pytest $(ARGS)

lint: .venv/.installed-lint
	bash .ci/lint

bench: .venv/.installed
	$(BIN)/python tests/benchmarks $(ARGS)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "ddplink needs Python 3.11 or later: make PYTHON=...")'
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable .
	@touch $@

.venv/.installed-%: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable '.[$*]'
	@touch .venv/.installed $@
