PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed
PIP_INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c requirements.txt

# The service starts many processes, and each would compile the source again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test lint benchmark

# Starts the service, posts the bundled example, prints the prices and stops.
demo: $(INSTALLED)
	$(BIN)/python -m app.demo

# More processes than cores, since the tests of faults mostly wait.
test: $(INSTALLED)-dev
	$(BIN)/pytest --numprocesses 4 --dist worksteal

lint: $(INSTALLED)-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# CASES is a folder of requests; without it, the shipped and generated cases run.
benchmark: $(INSTALLED)
	$(BIN)/python -m benchmarks.run $(CASES) $(FLAGS)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(0 if (3, 11) <= sys.version_info < (3, 15) else "Python 3.11 to 3.14 is needed: make PYTHON=…")'
	$(PYTHON) -m venv .venv

$(INSTALLED): pyproject.toml requirements.txt | $(BIN)/python
	$(PIP_INSTALL) -e .
	$(BIN)/python -c 'import models.pricing'  # compiles the inner loops, once
	touch $@

# Most of these tools' modules are never imported, so compiling them all is wasted time.
$(INSTALLED)-dev: $(INSTALLED)
	$(PIP_INSTALL) --no-compile -e '.[dev]'
	touch $@
