PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed

export PATH := $(CURDIR)/$(BIN):$(PATH)

# The tests that need benchmark files are skipped without this folder.
SURVNET_DATA_DIR ?= $(abspath $(wildcard ../shared/data))
export SURVNET_DATA_DIR

.PHONY: quick test lint venv

quick: $(INSTALLED)
	$(BIN)/snakemake --cores all quick

test: lint
	$(BIN)/pytest -n 2 --dist worksteal

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/mypy

venv: $(INSTALLED)

$(INSTALLED): $(wildcard envs/*) pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("survnet needs Python 3.11 or later: try make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check -r envs/requirements.txt
	$(BIN)/pip install --quiet --disable-pip-version-check --no-deps -e .
	touch $@
