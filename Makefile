PYTHON ?= python3
VENV ?= .venv
DATABASE ?= sqlite
BIN := $(VENV)/bin
PYTEST = TEST_DATABASE=$(DATABASE) $(BIN)/python -m pytest -n $(JOBS) --dist loadgroup

# The tests start hundreds of processes, which should not each compile the code.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-all check install

demo: $(VENV)/.runs
	@$(BIN)/python manage.py serve --demo $(if $(PORT),--port $(PORT))

# DATABASE is sqlite or postgresql.
test: JOBS ?= auto --maxprocesses 8
test: install
	$(PYTEST) -m "not slow" $(ARGS)

# The slow tests wait on real processes, so JOBS may exceed the cores.
test-all: JOBS ?= 3
test-all: install
	$(PYTEST) $(ARGS)

check: export FAIRSLOT_DATA := $(VENV)/data
check: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python manage.py makemigrations --check --dry-run

install: $(VENV)/.installed

# What running needs, and then the much larger tools for tests and checks.
$(VENV)/.runs: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(0 if (3, 11) <= sys.version_info < (3, 15) else "Fairslot needs Python 3.11 to 3.14: set PYTHON.")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet -e .
	@touch $@

$(VENV)/.installed: $(VENV)/.runs requirements.txt
	$(BIN)/python -m pip install --quiet -r requirements.txt
	@touch $@
