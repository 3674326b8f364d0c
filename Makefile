# The first interpreter for which the pinned packages have wheels.
PYTHON ?= $(shell for name in python3 python3.11 python3.12 python3.13 python3.14; do \
	$$name envs/check_python.py 2>/dev/null && echo $$name && exit; done; echo python3)
BIN := .venv/bin
INSTALLED := .venv/.installed

export PATH := $(CURDIR)/$(BIN):$(PATH)

# Jobs and tests start hundreds of processes, and each would compile the sources again.
unexport PYTHONDONTWRITEBYTECODE

# The tests that need benchmark files are skipped without this folder.
SURVNET_DATA_DIR ?= $(abspath $(wildcard ../shared/data))
export SURVNET_DATA_DIR

.PHONY: quick test lint venv

quick: $(INSTALLED)
	@mkdir -p logs
	@echo "Running a slice of each study. The full log is logs/quick.log."
	@$(BIN)/snakemake --cores all quick 2> logs/quick.log || { tail -n 40 logs/quick.log; exit 1; }
	@echo "The report is reports/quick/index.html"

test: lint
	$(BIN)/pytest -n 2 --dist worksteal

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/mypy --num-workers 2

venv: $(INSTALLED)

$(INSTALLED): $(wildcard envs/*) pyproject.toml
	@$(PYTHON) envs/check_python.py
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check -r envs/requirements.txt
	$(BIN)/pip install --quiet --disable-pip-version-check --no-deps -e .
	touch $@
